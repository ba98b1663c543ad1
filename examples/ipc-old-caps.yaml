# yaml-language-server: $schema=../data/rulebook.schema.json
#
# The IPC as if the caps of 2024 had never come. On prices of 2024 or later it shows what they cost or earn:
#   bmv replay --from 2023-09 --to 2026-09 --rules examples/ipc-old-caps.yaml
id: ipc-old-caps
name: IPC with the caps of 2018
nameEs: IPC con los topes de 2018
extends: ipc
caps: { single: 0.25, topFive: 0.60, method: proportional, phaseIn: null }
warning: null
later:
  - from: 2024-06-01
    warning: Reweights are priced 12 weekdays ahead like the IPC's, a rule that is inferred from official levels.
