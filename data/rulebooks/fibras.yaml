id: fibras
name: S&P/BMV FIBRAS Index
nameEs: S&P/BMV FIBRAS
source: June 2018 methodology, S&P/BMV FIBRAS

schedule: { reconstitution: [6, 12], count: weekdays }
universe: { types: [fibra] }
selection:
  - { id: history, rule: screen, measure: historyMonths, min: 3, source: 'Apéndice VI, BMV FIBRAS' }
  - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
  - { id: share-class, rule: one-per-issuer, by: rawMonthlyMdtv6m }
  - { id: rank, rule: best, count: 20, by: [rawMonthlyMdtv6m] }
weighting: rawMonthlyMdtv6m
caps: { single: 0.25 }
maintenance: { shares: fixed }

earlier:
  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [5, 11], priceDays: 2 }
    maintenance: { shares: follow }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
      - Until November 2016 a deleted member is replaced from the ranking of the month before, as in the 2014 IPC note.
      - A trust that joins between reviews gets its share of the members' FMC, uncapped, until the next review.

  - before: 2016-11-08
    maintenance:
      newListings: { whileBelow: 20 }
