family:
  - id: ipc-2x
    name: S&P/BMV IPC 2X Leverage Daily Index
    nameEs: S&P/BMV Diario Doble
    formula: { kind: leveraged, underlying: ipc, factor: 2 }
  - id: ipc-inverse
    name: S&P/BMV IPC Inverse Daily Index
    nameEs: S&P/BMV Diario Inverso
    formula: { kind: leveraged, underlying: ipc, factor: -1 }
source: June 2018 methodology, S&P/BMV Diario Doble y S&P/BMV Diario Inverso
