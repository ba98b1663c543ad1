# yaml-language-server: $schema=../data/rulebook.schema.json
#
# The IPC as if today's caps had always applied, which gives a history to set beside today's index:
#   bmv replay --from 2019-01 --to 2020-09 --rules examples/ipc-today.yaml
id: ipc-today
name: IPC with today's caps
nameEs: IPC con los topes actuales
extends: ipc
caps: { single: 0.15, topFive: 0.45, method: least-squares, phaseIn: null }
