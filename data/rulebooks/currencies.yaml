family:
  - id: mxn-usd
    name: S&P/BMV MXN-USD Currency Index
    nameEs: S&P/BMV MXN-USD
    formula: { kind: currency, quote: pesos-per-dollar, scale: 1000 }
  - id: usd-mxn
    name: S&P/BMV USD-MXN Currency Index
    nameEs: S&P/BMV USD-MXN
    formula: { kind: currency, quote: dollars-per-peso, scale: 100000 }
source: June 2018 methodology, S&P/BMV Índices de Divisas
