id: rentable
name: S&P/BMV Dividend Index
nameEs: S&P/BMV Rentable
source: June 2018 methodology, S&P/BMV Rentable

schedule: { reconstitution: [3], reweight: [6, 9, 12], count: weekdays }
universe: { parent: ipc }
selection:
  - { id: history, rule: screen, measure: historyMonths, min: 3 }
  - { id: dividend-record, rule: screen, measure: dividendYears, min: 4 }
  - &paying {
      id: still-paying,
      rule: screen,
      title: Dividend not cancelled,
      measure: dividendCancelled,
      max: 0,
    }
  - { id: scored, rule: screen, title: Has a Bursatilidad score, measure: bursatilidad, min: 0 }
  - id: score
    rule: score
    title: Joint score
    parts:
      - { measure: turnover12m, weight: 0.05, scale: of-best }
      - { measure: bursatilidad, weight: 0.25, scale: inverse-rank }
      - { measure: dividendYield, weight: 0.70, scale: of-best }
  - { id: rank, rule: best, count: 20, by: [score], tieBreak: fmc }
reweightScreens: [*paying]
weighting: dividendsPaid
caps: { single: 0.10 }
maintenance: { shares: fixed }

later:
  - from: 2021-01-01
    warning: >-
      S&P announced changes to the Dividend Index after the June 2018 methodology, and we have not seen
      them. Reviews from 2021 on follow the 2018 rules, so members and weights may differ from the
      official ones.

earlier:
  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [2], reweight: [5, 8, 11], priceDays: 2 }
    maintenance: { shares: follow }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
      - Until November 2016 a deleted member is replaced from the ranking of the month before, as in the 2014 IPC note.

  # The weights changed after the close of 17 March 2017, when the old calendar had no review.
  - before: 2017-04-01
    schedule: { day: third-friday, reweight: [3] }

  - before: 2017-03-17
    source: Apéndice VI, BMV Rentable
    schedule: { day: last-business-day, reweight: [5, 8, 11] }
    reweightScreens: []
    weighting: fmc
