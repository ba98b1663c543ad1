family:
  - id: china-sx20
    name: S&P/BMV China SX20 Index
    nameEs: S&P/BMV China SX20
    source: June 2018 methodology, S&P/BMV China SX20
    universe: { types: [adr], adrCountries: [CN], adrLevels: [2, 3] }
    later:
      - from: 2021-01-01
        warning: >-
          S&P announced changes to China SX20 after the June 2018 methodology, and we have not seen them.
          Reviews from 2021 on follow the 2018 rules, so members and weights may differ from the official
          ones.
  - id: brasil-15
    name: S&P/BMV Brazil 15 Index
    nameEs: S&P/BMV Brasil 15
    source: June 2018 methodology, S&P/BMV Brasil 15
    universe: { types: [adr], adrCountries: [BR], adrLevels: [2, 3] }
    amend: { rank: { count: 15 } }
  - id: mexico-brasil
    name: S&P/BMV Mexico-Brazil Index
    nameEs: S&P/BMV México-Brasil
    source: June 2018 methodology, S&P/BMV México-Brasil
    universe: { types: [equity, adr], adrCountries: [BR], adrLevels: [2, 3] }
    amend: { rank: { title: Best 10 of each country, count: 10, perCountry: true, by: [bursatilidad6m] } }

schedule: { reconstitution: [3, 9], reweight: [6, 12], count: weekdays }
selection:
  - { id: history, rule: screen, measure: historyMonths, min: 6 }
  - { id: share-class, rule: one-per-issuer, by: bursatilidad }
  - { id: rank, rule: best, count: 20, by: [bursatilidad6m, rawVwapFmc6m], tieBreak: rawVwapFmc6m }
weighting: fmc
caps: { single: 0.10 }

earlier:
  - before: 2018-06-15
    schedule: { reweight: [] }

  # data/policies.json gives ADRs a float of 1 before the same day.
  - before: 2017-09-15
    maintenance: { shares: fixed }

  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [2, 8], priceDays: 2 }
    maintenance: { shares: follow }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
      - Until November 2016 a deleted member is replaced from the ranking of the month before, as in the 2014 IPC note.
      - The fx table's rate stands for the 3:10 PM spot rate used then.
