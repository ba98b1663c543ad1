id: inmex
name: S&P/BMV INMEX
source: June 2018 methodology, S&P/BMV INMEX

schedule: { reconstitution: [3, 9], reweight: [6, 12], count: weekdays }
universe: { parent: ipc }
selection:
  - { id: rank, rule: best, count: 20, by: [vwapFmc3m, mdtv6m], tieBreak: mdtv6m, keepMembersWithin: 22 }
weighting: fmc
caps: { single: 0.10 }
maintenance: { replaceDeleted: false }

later:
  - from: 2021-01-01
    warning: >-
      S&P announced changes to INMEX after the June 2018 methodology, and we have not seen them. Reviews
      from 2021 on follow the 2018 rules, so members and weights may differ from the official ones.

earlier:
  - before: 2017-09-15
    source: Apéndice VI, S&P/BMV INMEX
    schedule:
      { day: last-business-day, reconstitution: [8], reweight: [2, 5, 11], priceDays: 2, skip: [2017-08] }
    universe: { types: [equity] }
    selection:
      - { id: history, rule: screen, measure: historyMonths, min: 3 }
      - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
      - { id: not-suspended, rule: screen, title: Not suspended, measure: suspended, max: 0 }
      - id: float
        rule: either
        title: Float or float-adjusted size
        options: [[{ measure: iwf, min: 0.12 }], [{ measure: reportedFmc, min: 10e9 }]]
      - { id: size, rule: screen, measure: vwapFmc3m, min: 0.001, shareOf: ipc }
      - { id: share-class, rule: one-per-issuer, by: bursatilidad, fallback: value12m }
      - { id: turnover, rule: best, title: Best 55 by turnover factor, count: 55, by: [turnoverFactor] }
      - id: rank
        rule: best
        count: 20
        by: [turnoverFactor, vwapFmc12m, monthlyMdtv12m]
        tieBreak: vwapFmc12m
    assumed:
      - The texts give the old ranking but not its eligibility rules or VWAP window; those of the 2014 IPC note stand in.
      - The 10% cap of 2018 also applied.

  - before: 2017-06-28
    maintenance: { replaceDeleted: true }
