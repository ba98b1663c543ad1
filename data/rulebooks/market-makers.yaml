id: market-makers
name: S&P/BMV Market Makers Index
nameEs: S&P/BMV Formador de Mercado
source: June 2018 methodology, S&P/BMV Formador de Mercado

schedule: { reconstitution: [6, 12], count: weekdays }
universe: { parent: compmx }
selection:
  - { id: share-class, rule: one-per-issuer, by: rawMdtv6m }
  - id: contract
    rule: either
    title: Market maker's contract
    options:
      - [{ measure: marketMaker, min: 1 }]
      - [{ measure: marketMaker6m, min: 1, only: members }]
weighting: fmc
caps: { single: 0.25, topFive: 0.60, liquidityMultiple: 2 }
maintenance: { shares: fixed }

earlier:
  - before: 2017-06-16
    schedule: { count: trading-days }
    assumed:
      - The official back history draws on the S&P Mexico BMI, which is not an input; the CompMx stands in.
