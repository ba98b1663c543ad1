-- One row per reference month: the market's daily share of crosses over 12 months,
-- as its mean plus 1.5 sample standard deviations, by value and by volume (IPC section, note 7).
WITH market_days AS (
  SELECT
    month,
    quotient(sum(cross_value), sum(value))::DECIMAL(19, 16) AS value_share,
    quotient(sum(cross_volume), sum(volume))::DECIMAL(19, 16) AS volume_share
  FROM sessions
  WHERE NOT is_adr
  GROUP BY month, date
),

means AS (
  SELECT
    reference,
    count(*) AS days,
    quotient(sum(value_share), count(*))::DECIMAL(19, 16) AS value_mean,
    quotient(sum(volume_share), count(*))::DECIMAL(19, 16) AS volume_mean
  FROM market_days
  JOIN windows USING (month)
  GROUP BY reference
),

squares AS (
  SELECT
    reference, days, value_mean, volume_mean,
    sum((value_share - value_mean) * (value_share - value_mean)) AS value_squares,
    sum((volume_share - volume_mean) * (volume_share - volume_mean)) AS volume_squares
  FROM market_days
  JOIN windows USING (month)
  JOIN means USING (reference)
  GROUP BY reference, days, value_mean, volume_mean
)

-- The root is the one step in floating point: its input is exact, and it is six digits finer than the rounding.
SELECT
  reference,
  (value_mean + 1.5 * sqrt(value_squares / greatest(days - 1, 1))::DECIMAL(19, 16))::DECIMAL(12, 10) AS value,
  (volume_mean + 1.5 * sqrt(volume_squares / greatest(days - 1, 1))::DECIMAL(19, 16))::DECIMAL(12, 10) AS volume
FROM squares
