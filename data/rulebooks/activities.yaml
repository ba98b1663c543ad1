# The industry codes are the clusters of Apéndice I. A code may belong to several.
family:
  - id: activity-commercial-services
    name: S&P/BMV Commercial Services Index
    nameEs: S&P/BMV Servicios Comerciales (Comercio y Prestación de Servicios)
    universe:
      # prettier-ignore
      industries: [
        1111, 1112, 3211, 3212, 3213, 3214, 3215, 3311, 3321, 3331, 3341, 3342, 3351, 3353, 4112,
        4121, 4122, 4311, 4312, 4313, 4314, 4321, 4322, 4411, 4412, 4421, 4422, 4431, 4432, 4433,
        4434, 4435, 4436, 5111, 5112, 6113, 6121, 6122, 6123, 6124, 6131, 6231, 8111, 8121, 8122,
        8232, 8233, 9111, 9112, 9121, 10111, 10121, 10131, 10132, 10133, 10134
        ]
  - id: activity-construction
    name: S&P/BMV Construction Index
    nameEs: S&P/BMV Construye (Construcción)
    universe:
      # prettier-ignore
      industries: [
        1124, 2121, 2151, 2152, 2155, 2161, 2171, 2172, 2173, 3121, 3151, 3214, 3352, 3353, 3411,
        3421, 3431, 3432, 3433, 10111, 10121, 10131, 10132
        ]
  - id: activity-financial-services
    name: S&P/BMV Financial Services Index
    nameEs: S&P/BMV Servicios (Servicios Financieros)
    universe:
      # prettier-ignore
      industries: [
        7111, 7121, 7122, 7123, 7131, 7132, 7133, 7141, 7142, 7143, 7144, 7151, 7152, 7153, 7161,
        7162, 7163, 7164, 7165, 7171, 7172, 7173, 7174, 7175, 7181, 7182, 7191
        ]
  - id: activity-infrastructure
    name: S&P/BMV Infrastructure & Transportation Index
    nameEs: S&P/BMV Enlace (Infraestructura y Transportes)
    universe:
      # prettier-ignore
      industries: [
        3311, 3321, 3331, 3341, 3342, 3351, 3352, 3353, 3431, 3432, 3433, 8111, 8121, 8211, 9111,
        9112, 9121
        ]
  - id: activity-manufacturing
    name: S&P/BMV Manufacturing, Electricity, & Water Index
    nameEs: S&P/BMV Transforma (Industria manufacturera, electricidad, gas y agua)
    universe:
      # prettier-ignore
      industries: [
        1111, 1112, 1121, 1122, 1123, 1124, 1125, 2111, 2112, 2113, 2114, 2121, 2131, 2132, 2133,
        2134, 2141, 2155, 2161, 2162, 2171, 2172, 2173, 3111, 3131, 3132, 3141, 3151, 3152, 3161,
        4111, 4214, 4231, 4232, 4243, 5211, 5212, 5213, 5214, 5221, 5222, 5223, 5231, 5241, 5311,
        5321, 10111, 10121, 10131, 10132
        ]
  - id: activity-mining
    name: S&P/BMV Mining & Agriculture Index
    nameEs: S&P/BMV Extractiva (Minería y Agricultura)
    universe:
      # prettier-ignore
      industries: [
        2112, 2151, 2152, 2153, 2154, 2155, 2161, 2162, 2171, 2172, 2173, 5221, 5231
        ]
  - id: activity-retail
    name: S&P/BMV Retail & Distributors Index
    nameEs: S&P/BMV Comercio (Casas Comerciales y Distribuidores)
    universe:
      # prettier-ignore
      industries: [
        3141, 4211, 4212, 4213, 4214, 4221, 4231, 4232, 4233, 4241, 4242, 4243, 4411, 4412, 4421,
        4422, 4431, 4432, 4433, 4434, 4435, 4436, 5111, 5112, 5113, 5211, 5223, 5241, 6113, 6114,
        6121, 6221, 8111
        ]
source: June 2018 methodology, S&P/BMV Índices de Actividad Económica

schedule: { reconstitution: [6], reweight: [3, 9, 12], count: weekdays }
selection:
  - { id: continuous-trading, rule: screen, measure: idleDays3m, max: 4 }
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
  - before: 2017-06-16
    schedule: { day: last-business-day, reconstitution: [5], reweight: [2, 8, 11], priceDays: 2 }
    assumed:
      - The earlier clusters are not listed, so those of Apéndice I stand in.
      - Apéndice VI gives no other earlier rule, so those of 2018 stand in, each review opening the month it now falls in.
