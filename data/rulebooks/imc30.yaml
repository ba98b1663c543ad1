id: imc30
name: S&P/BMV MidCap Select 30 Index
nameEs: S&P/BMV Índice De Mediana Capitalización
source: June 2018 methodology, S&P/BMV Índice De Mediana Capitalización

schedule: { reconstitution: [9], reweight: [3, 6, 12], count: weekdays }
universe: { types: [equity] }
selection:
  - { id: float, rule: screen, measure: iwf, min: 0.12 }
  - { id: size, rule: screen, measure: rawVwapFmc3m, min: 0.0015, shareOf: self }
  - { id: history, rule: screen, measure: historyMonths, min: 3 }
  - { id: share-class, rule: one-per-issuer, by: bursatilidad }
  - { id: mid-cap-range, rule: screen, measure: midCapDistance, max: 0.5 }
  - { id: liquidity, rule: best, title: Best 40 by Bursatilidad, count: 40, by: [bursatilidad] }
  - { id: joint-rank, rule: rank-sum, title: Joint rank, by: [midCapDistance, turnover12m] }
  - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
  - { id: rank, rule: best, count: 30, by: [rankSum], tieBreak: rawVwapFmc3m }
weighting: fmc
caps: { single: 0.15, topFive: 0.60 }

earlier:
  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [8], reweight: [2, 5, 11], priceDays: 2 }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
      - Until November 2016 a deleted member is replaced from the ranking of the month before, as in the 2014 IPC note.
