id: ipc
name: S&P/BMV IPC
source: June 2018 methodology, S&P/BMV IPC

schedule:
  reconstitution: [3, 9]
  reweight: [6, 12]
  count: weekdays
  reconstitutionPriceDays: 12
  reconstitutionProFormaDays: 10
universe: { types: [equity] }
selection:
  - { id: float, rule: screen, measure: iwf, min: 0.10 }
  - { id: history, rule: screen, measure: historyMonths, min: 3 }
  - { id: days-traded, rule: screen, measure: tradedShare6m, min: 0.95 }
  - { id: size, rule: screen, measure: vwapFmc3m, min: 10e9, memberMin: 8e9 }
  - { id: share-class, rule: one-per-issuer, by: mtvr6m }
  - { id: mdtv-3m, rule: screen, measure: mdtv3m, min: 50e6, memberMin: 30e6 }
  - { id: mdtv-6m, rule: screen, measure: mdtv6m, min: 50e6, memberMin: 30e6 }
  - { id: mtvr-3m, rule: screen, measure: mtvr3m, min: 0.25, memberMin: 0.15 }
  - { id: mtvr-6m, rule: screen, measure: mtvr6m, min: 0.25, memberMin: 0.15 }
  - { id: rank, rule: best, count: 35, by: [vwapFmc3m, mdtv6m], tieBreak: mdtv6m }
  - id: top-up-liquidity
    rule: top-up
    title: Top-up from series short of liquidity
    to: 35
    forgive: [mdtv-3m, mdtv-6m, mtvr-3m, mtvr-6m]
    by: [vwapFmc3m, mdtv6m]
    tieBreak: mdtv6m
  - id: top-up-size
    rule: top-up
    title: Top-up from series short of size
    source: Notice of 17 May 2017, Selección
    to: 35
    forgive: [size, mdtv-3m, mdtv-6m, mtvr-3m, mtvr-6m]
    onePerIssuer: mtvr6m
    by: [vwapFmc3m, mdtv6m]
    tieBreak: mdtv6m
weighting: fmc
caps: { single: 0.25, topFive: 0.60 }
maintenance: { alertBelow: 30, replaceDeleted: false }

# No text is at hand for these. docs/methodology.md and docs/rule-history.md give the evidence.
later:
  - from: 2024-03-01
    caps: { single: 0.15, topFive: 0.45, method: least-squares, phaseIn: 0.5 }
    warning: >-
      The IPC's caps from March 2024, and its reweights' price date of 12 weekdays ahead from June 2024, are
      inferred from press reports, a fund's holdings and official levels, not read from a published text, so
      weights may differ from the official ones.
  - from: 2024-06-01
    schedule: { priceDays: 12 }
    caps: { phaseIn: null }

earlier:
  - before: 2017-09-15
    source: 2014 IPC note, IV and V; Apéndice VI
    schedule:
      day: last-business-day
      reconstitution: [8]
      reweight: [2, 5, 11]
      priceDays: 2
      proFormaDays: 10
      reconstitutionPriceDays: null
      reconstitutionProFormaDays: null
      # The September 2017 review replaced it.
      skip: [2017-08]
    selection:
      - { id: history, rule: screen, measure: historyMonths, min: 3 }
      - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
      - { id: not-suspended, rule: screen, title: Not suspended, measure: suspended, max: 0 }
      - id: float
        rule: either
        title: Float or float-adjusted size
        options: [[{ measure: iwf, min: 0.12 }], [{ measure: reportedFmc, min: 10e9 }]]
      - { id: size, rule: screen, measure: vwapFmc3m, min: 0.001, shareOf: self }
      - { id: share-class, rule: one-per-issuer, by: bursatilidad, fallback: value12m }
      - { id: turnover, rule: best, title: Best 55 by turnover factor, count: 55, by: [turnoverFactor] }
      - id: rank
        rule: best
        count: 35
        by: [turnoverFactor, vwapFmc12m, monthlyMdtv12m]
        tieBreak: vwapFmc12m
    assumed:
      - A listed issuer's large new offering is measured over 12 months like any other, since the inputs do not mark offerings.
      - &suspended A suspended member is carried and removed at its last close, since the price vendors' figures are not an input.
    maintenance: { recapAfterDays: 45 }

  - before: 2017-06-28
    maintenance: { alertBelow: null, replaceDeleted: true }

  - before: 2012-04-11
    source: IRT note, III and IV
    selection:
      - { id: history, rule: screen, measure: historyMonths, min: 3 }
      - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
      - { id: not-suspended, rule: screen, title: Not suspended, measure: suspended, max: 0 }
      - { id: float, rule: screen, measure: iwf, above: 0 }
      - { id: size, rule: screen, measure: fmc, min: 0.001, shareOf: self }
      - { id: turnover, rule: best, title: Best 45 by turnover, count: 45, by: [turnover12m] }
      - id: rank
        rule: best
        count: 35
        by: [turnover12m, reportedFmc]
        equalWithin: 35
        tieBreak: reportedFmc
    assumed:
      - The IRT note does not define turnover; the 2014 note's median of 12 monthly turnovers stands in.
      - Continuous trading means fewer than five days without trades in three months, as in Apéndice VI.
      - *suspended
