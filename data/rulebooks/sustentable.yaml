id: sustentable
name: S&P/BMV IPC Sustainable
nameEs: S&P/BMV IPC Sustentable
source: June 2018 methodology, S&P/BMV IPC Sustentable

schedule: { reconstitution: [3], reweight: [6, 9, 12], count: weekdays }
universe: { types: [equity] }
selection:
  - id: float-last-march
    rule: either
    title: Float or float-adjusted size last March
    options: [[{ measure: iwfLastMarch, min: 0.12 }], [{ measure: fmcLastMarch, min: 10e9 }]]
  - {
      id: sustainability,
      rule: above-average,
      title: Sustainability score,
      measure: sustainability,
      ofBest: 0.8,
    }
  - id: float
    rule: either
    title: Float or float-adjusted size
    options: [[{ measure: iwf, min: 0.12 }], [{ measure: fmc, min: 10e9 }]]
  - { id: size, rule: screen, measure: rawVwapFmc3m, min: 0.001, shareOf: compmx }
  - { id: history, rule: screen, measure: historyMonths, min: 3 }
  - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
  - { id: share-class, rule: one-per-issuer, by: bursatilidad }
  - {
      id: rank,
      rule: best,
      count: 30,
      by: [sustainability, bursatilidad, turnover12m],
      tieBreak: rawVwapFmc3m,
    }
weighting: fmc
caps: { single: 0.15, topFive: 0.60 }

earlier:
  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [2], reweight: [5, 8, 11], priceDays: 2 }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
      - Until November 2016 a deleted member is replaced from the ranking of the month before, as in the 2014 IPC note.
