-- One row per close that does not move as the events since the one before imply.
-- needs: steps
-- needs: events
-- finds: split-mismatch (close), event-mismatch (close), payment-mismatch (payment)
WITH judged AS (
  SELECT
    *,
    apart(close / drift / implied) AS miss,
    apart(implied / previous_close) AS size,
    dividends + payouts AS paid,
    apart(close / drift / previous_close) < 4 * deviation AS unmoved,
    list_has_all(['split', 'stock dividend'], types) AS only_splits
  FROM moves
  WHERE types IS NOT NULL
)
SELECT
  CASE
    WHEN only_splits THEN 'split-mismatch'
    WHEN unmoved AND paid > 0 AND split = 1 THEN 'payment-mismatch'
    ELSE 'event-mismatch'
  END AS code,
  series, date, factor,
  {previous: figure(previous_close), close: figure(close), types: types, implied: figure(greatest(implied, 0)), hint: CASE
    WHEN split <> 1 AND unmoved THEN notice('hint.split-adjusted')
    WHEN split <> 1 AND apart(close / (previous_close * split - paid)) < miss / 4 THEN hint('inverted', 1 / split)
    WHEN apart(close / ((before_rights + rights_price / rights_ratio) / (1 + 1 / rights_ratio))) < miss / 4
      THEN hint('inverted', 1 / rights_ratio)
    WHEN implied > 0 AND NOT unmoved AND NOT only_splits AND power_of_ten(close / implied) IS NOT NULL
      THEN hint('close-unit', close / power_of_ten(close / implied))
    WHEN split <> 1 THEN hint('new-shares', roughly(previous_close / (close + paid)))
    WHEN exchange > 1 AND close > implied THEN notice('hint.pesos', {amount: figure(paid / exchange)})
    WHEN unmoved AND paid > previous_close / 4 THEN hint('cents', paid / 100)
    WHEN unmoved AND paid > 0 THEN hint('date-or-point', paid / 10)
    WHEN rights_ratio IS NOT NULL THEN notice('hint.rights')
    WHEN spun_off > 0 THEN hint('larger-ratio', roughly(greatest(implied + spun_off - close, 0) / spun_off))
    ELSE hint('amount', roughly(greatest(previous_close - close, 0)))
  END} AS facts
FROM judged
WHERE CASE
  -- A spin-off with no close yet may be worth nearly all of its parent. spin-offs.sql judges it later.
  WHEN awaits_spin_off THEN factor NOT BETWEEN 0.05 AND 1.2
  ELSE miss > least(ln(1.45), 6 * deviation) OR (least(miss, size) > 4 * deviation AND miss > size / 2)
END
