# yaml-language-server: $schema=../data/rulebook.schema.json
#
# The IPC as if its single cap had always been 15%:
#   bmv replay --from 2019-01 --to 2020-09 --rules examples/ipc-15.yaml
id: ipc-15
name: IPC with a 15% cap
nameEs: IPC con tope de 15%
extends: ipc
caps: { single: 0.15 }
