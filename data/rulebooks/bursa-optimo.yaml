id: bursa-optimo
name: S&P/BMV Bursa Optimo Index
nameEs: S&P/BMV Bursa Óptimo
source: June 2018 methodology, S&P/BMV Bursa Óptimo

schedule: { reconstitution: [6], reweight: [12], count: weekdays }
universe: { types: [equity] }
selection:
  - { id: scored, rule: screen, title: Has a Bursatilidad score, measure: bursatilidad, min: 0 }
  - &reporting { id: reporting, rule: screen, measure: hasStatement, min: 1 }
  - { id: share-class, rule: one-per-issuer, by: bursatilidad }
  - { id: rank, rule: best, count: 30, by: [bursatilidad] }
reweightScreens: [*reporting]
weighting: optimalScore
caps: { single: 0.25, topFive: 0.60 }
maintenance: { shares: fixed }

earlier:
  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [5], reweight: [11], priceDays: 2 }
    maintenance: { shares: follow }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
      - Until November 2016 a deleted member is replaced from the ranking of the month before, as in the 2014 IPC note.
