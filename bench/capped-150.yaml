# The rules that the peer can follow too: every series, float weights capped at 10%, set at the effective date's closes.
id: capped-150
schedule: { reconstitution: [3, 6, 9, 12], priceDays: 0, proFormaDays: 0 }
weighting: fmc
caps: { single: 0.10 }
maintenance: { totalReturn: standard }
