family:
  - id: select-materials
    name: S&P/BMV Materials Select Sector Index
    nameEs: S&P/BMV Sector Selectivo Materiales
    universe: { sectors: [2] }
  - id: select-industrials
    name: S&P/BMV Industrials Select Sector Index
    nameEs: S&P/BMV Sector Selectivo Industrial
    universe: { sectors: [3] }
  - id: select-consumer-staples
    name: S&P/BMV Consumer Staples Select Sector Index
    nameEs: S&P/BMV Sector Selectivo Consumo Frecuente
    universe: { sectors: [5] }
  - id: select-financials
    name: S&P/BMV Financials Select Sector Index
    nameEs: S&P/BMV Sector Selectivo Financiero
    universe: { sectors: [7] }
source: June 2018 methodology, S&P/BMV Índices Sectoriales Invertibles

schedule: { reconstitution: [3], reweight: [6, 9, 12], count: weekdays }
selection:
  - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
  - { id: float, rule: screen, measure: iwf, min: 0.12 }
  - { id: share-class, rule: one-per-issuer, by: bursatilidad }
  # Tiers: 1 alta, 2 media, 3 baja, 4 mínima.
  - { id: tier, rule: screen, measure: bursatilidadTier, max: 2 }
  - id: low-tier
    rule: top-up
    title: The low tier joins when fewer than 10 qualify
    to: 10
    all: true
    forgive: [tier]
    require: { measure: bursatilidadTier, max: 3 }
    by: [bursatilidad]
weighting: fmc
caps: { single: 0.12, minimumMembers: 10 }

earlier:
  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [2], reweight: [5, 8, 11], priceDays: 2 }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
