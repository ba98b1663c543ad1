id: compmx
name: S&P/BMV IPC CompMx
source: June 2018 methodology, S&P/BMV IPC CompMx

schedule: { reconstitution: [6, 12], reweight: [3, 9], count: weekdays }
universe: { types: [equity] }
selection:
  - &float
    id: float
    rule: either
    title: Float or float-adjusted size
    options: [[{ measure: iwf, min: 0.12 }], [{ measure: fmc, min: 10e9 }]]
  - id: liquidity
    rule: either
    title: Liquidity
    options:
      - - { measure: rawMtvr3m, min: 0.01, memberMin: 0.005 }
        - { measure: rawMtvr12m, min: 0.01, memberMin: 0.005 }
        - { measure: rawMdtv3m, min: 4e6, memberMin: 2e6 }
  - id: days-traded
    rule: either
    title: Days traded
    options:
      - [{ measure: tradedShare12m, min: 0.90 }]
      - [{ measure: tradedShare12m, min: 0.80, only: members }, { measure: tradedShare3m, min: 0.95 }]
  - id: ipo
    rule: either
    title: An IPO must be among the five largest issuers
    options:
      - [{ measure: newListing, max: 0 }]
      - [{ measure: newListing, max: 1, only: members }]
      - [{ measure: issuerFmcRank, max: 5 }]
weighting: fmc
caps: { single: 0.25, topFive: 0.60 }

earlier:
  - before: 2018-06-15
    source: Notice of 24 November 2016; Apéndice VI, S&P/BMV IPC CompMx
    schedule: { reweight: [] }
    amend:
      liquidity:
        options:
          - - { measure: rawMtvr3m, min: 0.01, memberMin: 0.005 }
            - { measure: rawMtvr12m, min: 0.01, memberMin: 0.005 }
          - - { measure: rawMtvr3m, above: 0.005 }
            - { measure: rawMtvr12m, above: 0.005 }
            - { measure: rawAdtv3m, min: 10e6 }

  - before: 2017-09-15
    maintenance: { shares: fixed }

  - before: 2017-06-16
    source: Apéndice VI, S&P/BMV IPC CompMx
    selection:
      - *float
      - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
      - { id: share-class, rule: one-per-issuer, by: bursatilidad, fallback: value12m }
      - { id: turnover, rule: best, title: Best 70 by turnover, count: 70, by: [turnover12m] }
      - { id: rank, rule: best, count: 58, by: [turnover12m, averageCap6m, monthlyMdtv6m], tieBreak: fmc }
      - { id: last-two, rule: top-up, to: 60, forgive: [turnover, rank], by: [turnover12m] }
    maintenance:
      newListings: { months: [1, 7], minimumShare: 0.005 }
    assumed:
      - The float rule and the caps of 2018 also applied.
      - The six-month average market cap is the mean of the six month-ends.
      - Until November 2016 a deleted member is replaced from the ranking of the month before, as in the 2014 IPC note.
      - Only new listings enter between reviews, since the inputs do not mark secondary offerings.

  - before: 2017-06-02
    maintenance: { shares: follow }

  - before: 2017-04-01
    schedule: { day: last-business-day, reconstitution: [4, 10], priceDays: 2 }
