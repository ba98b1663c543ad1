family:
  - { id: largecap, name: S&P/BMV IPC LargeCap, amend: { segment: { take: large } } }
  - { id: midcap, name: S&P/BMV IPC MidCap, amend: { segment: { take: mid } } }
  - { id: smallcap, name: S&P/BMV IPC SmallCap, amend: { segment: { take: small } } }
source: June 2018 methodology, S&P/BMV IPC LargeCap, MidCap, and SmallCap

schedule: { reconstitution: [6, 12], count: weekdays }
universe: { parent: compmx }
selection:
  - id: segment
    rule: segment
    title: Size segment
    take: large
    indices: { large: largecap, mid: midcap, small: smallcap }
    accumulate: fmc
    large: 0.75
    mid: 0.20
    buffer: 0.03
    minimum: 10
  - { id: share-class, rule: one-per-issuer, by: rawMtvr12m }
weighting: fmc
caps: { single: 0.25, topFive: 0.60, liquidityMultiple: 2 }
maintenance: { shares: fixed }

earlier:
  - before: 2018-06-15
    source: Notice of 24 November 2016; Apéndice VI, LargeCap, MidCap y SmallCap
    amend: { segment: { accumulate: marketCap } }
    caps: { liquidityMultiple: null, liquidityBasket: 200e6 }

  - before: 2017-06-16
    source: Apéndice VI, LargeCap, MidCap y SmallCap
    # The old CompMx already holds one series per issuer.
    selection:
      - { id: segment, rule: segment-by-count, title: Size segment, take: large, each: 20 }
    caps: { liquidityBasket: null }
    assumed:
      - A deleted member is not replaced before the next review, since the texts give no list to draw from.

  - before: 2017-06-02
    maintenance: { shares: follow }

  - before: 2017-04-01
    schedule: { day: last-business-day, reconstitution: [4, 10], priceDays: 2 }
