id: qvg
name: S&P/BMV Quality, Value and Growth Index
nameEs: S&P/BMV Índice de Calidad, Valor y Crecimiento
source: June 2018 methodology, S&P/BMV Índice de Calidad, Valor y Crecimiento; Apéndices II to IV

schedule:
  { reconstitution: [6, 12], reference: five-weeks, price: wednesday-before-second-friday, count: weekdays }
universe: { parent: ipc }
selection:
  - id: scored
    rule: either
    title: Has a score in each factor
    options: [[{ measure: quality, above: 0 }, { measure: value, above: 0 }, { measure: growth, above: 0 }]]
  - id: worst-four
    rule: drop-worst
    title: Not among the worst four in any factor
    by: [quality, value, growth]
    count: 4
weighting: multiFactor
maintenance: { shares: fixed, spinOffs: drop-after-first-day, leaveWithParent: true, totalReturn: standard }

earlier:
  # The history before its launch (note 8).
  - before: 2017-08-02
    schedule: { reference: previous-month-end, count: trading-days }
