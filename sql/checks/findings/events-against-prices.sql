-- One row per close that does not move as the events since the one before imply.
WITH judged AS (
  SELECT
    *,
    apart(close / drift / implied) AS miss,
    apart(implied / previous_close) AS size,
    dividends + payouts AS paid,
    apart(close / drift / previous_close) < 4 * deviation AS unmoved,
    types IN ('split', 'stock dividend', 'split and stock dividend') AS only_splits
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
  format('the close goes from {} to {}, where its {} would give {}: {}',
    figure(previous_close), figure(close), types, figure(greatest(implied, 0)), CASE
    WHEN split <> 1 AND unmoved THEN 'are the closes split-adjusted, or is the date wrong?'
    WHEN split <> 1 AND apart(close / (previous_close * split - paid)) < miss / 4
      THEN format('is the ratio inverted? {} would fit', figure(1 / split))
    WHEN apart(close / ((before_rights + rights_price / rights_ratio) / (1 + 1 / rights_ratio))) < miss / 4
      THEN format('is the ratio inverted? {} would fit', figure(1 / rights_ratio))
    WHEN implied > 0 AND NOT unmoved AND NOT only_splits AND power_of_ten(close / implied) IS NOT NULL
      THEN format('is the close in another unit? {} would fit', figure(close / power_of_ten(close / implied)))
    WHEN split <> 1 THEN format('{} shares for each one before would fit', roughly(previous_close / (close + paid)))
    WHEN exchange > 1 AND close > implied THEN format('is the amount of {} in pesos, not dollars?', figure(paid / exchange))
    WHEN unmoved AND paid > previous_close / 4 THEN format('is the amount in cents? {} would fit', figure(paid / 100))
    WHEN unmoved AND paid > 0 THEN format('is the date wrong, or the decimal point? {} would fit', figure(paid / 10))
    WHEN rights_ratio IS NOT NULL THEN 'is the ratio or the subscription price wrong?'
    WHEN spun_off > 0 THEN format('a ratio {} times as large would fit', roughly(greatest(implied + spun_off - close, 0) / spun_off))
    ELSE format('an amount near {} would fit', roughly(greatest(previous_close - close, 0)))
  END) AS detail
FROM judged
WHERE CASE
  -- A spin-off with no close yet may be worth nearly all of its parent. spin-offs.sql judges it later.
  WHEN awaits_spin_off THEN factor NOT BETWEEN 0.05 AND 1.2
  ELSE miss > least(ln(1.45), 6 * deviation) OR (least(miss, size) > 4 * deviation AND miss > size / 2)
END
