id: habita
name: S&P/BMV Housing Index
nameEs: S&P/BMV HABITA
source: June 2018 methodology, S&P/BMV HABITA

schedule: { reconstitution: [9], reweight: [3, 6, 12], count: weekdays }
universe: { industries: [3411] }
selection:
  - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 9 }
  # Tiers: 1 alta, 2 media, 3 baja, 4 mínima.
  - { id: tier, rule: screen, measure: bursatilidadTier, max: 3 }
  - { id: float, rule: screen, measure: iwf, min: 0.12 }
  - { id: share-class, rule: one-per-issuer, by: bursatilidad }
weighting: fmc

earlier:
  - before: 2017-09-15
    source: Apéndice VI, S&P/BMV HABITA
    amend: { continuous-trading: { max: 4 }, tier: { max: 2 } }

  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [8], reweight: [2, 5, 11], priceDays: 2 }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
