# yaml-language-server: $schema=../data/rulebook.schema.json
#
# An index of your own: the 25 most traded equities and FIBRAS, equally weighted.
#   bmv replay --from 2019-01 --to 2020-09 --rules examples/liquid-25.yaml
id: liquid-25
name: Liquid 25 Equal Weight
schedule: { reconstitution: [6, 12], reweight: [3, 9] }
universe: { types: [equity, fibra] }
selection:
  - { id: size, rule: screen, measure: vwapFmc3m, min: 5e9, memberMin: 4e9 }
  - { id: days-traded, rule: screen, measure: tradedShare6m, min: 0.95 }
  - { id: share-class, rule: one-per-issuer, by: mdtv6m }
  - { id: rank, rule: best, count: 25, by: [mdtv6m], keepMembersWithin: 28 }
weighting: equal
maintenance: { shares: fixed }
