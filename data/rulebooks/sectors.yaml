family:
  - id: sector-materials
    name: S&P/BMV Materials Sector Index
    nameEs: S&P/BMV Sector Materiales
    universe: { sectors: [2] }
  - id: sector-industrials
    name: S&P/BMV Industrials Sector Index
    nameEs: S&P/BMV Sector Industrial
    universe: { sectors: [3] }
  - id: sector-consumer-discretionary
    name: S&P/BMV Consumer Discretionary Sector Index
    nameEs: S&P/BMV Sector Servicio de Consumo no Básico
    universe: { sectors: [4] }
  - id: sector-consumer-staples
    name: S&P/BMV Consumer Staples Sector Index
    nameEs: S&P/BMV Sector Productos de Consumo Frecuente
    universe: { sectors: [5] }
  - id: sector-health-care
    name: S&P/BMV Health Care Sector Index
    nameEs: S&P/BMV Sector Salud
    universe: { sectors: [6] }
  - id: sector-financials
    name: S&P/BMV Financials Sector Index
    nameEs: S&P/BMV Sector Servicios Financieros
    universe: { sectors: [7] }
  - id: sector-telecom
    name: S&P/BMV Telecommunication Services Sector Index
    nameEs: S&P/BMV Sector Servicios de Telecomunicación
    universe: { sectors: [9] }
source: June 2018 methodology, S&P/BMV Índices Sectoriales Analíticos

schedule: { reconstitution: [3], reweight: [6, 9, 12], count: weekdays }
selection:
  - { id: scored, rule: screen, title: Has a Bursatilidad score, measure: bursatilidad, min: 0 }
  - { id: share-class, rule: one-per-issuer, by: bursatilidad }
weighting: marketCap

earlier:
  - before: 2017-06-02
    schedule: { day: last-business-day, reconstitution: [2], reweight: [5, 8, 11], priceDays: 2 }
    assumed:
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
