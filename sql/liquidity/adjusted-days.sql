-- One row per listing and day traded in its 12-month window, with the crosses above the threshold
-- taken off: adjusted = total - max(0, crossed - threshold x total). ADRs have no threshold.
WITH priced AS MATERIALIZED (
  -- Division is slow, and only a day that can lose volume needs its average price.
  SELECT
    *,
    CASE
      WHEN cross_volume > volume * (SELECT min(volume) FROM cross_thresholds) THEN price_of(value, volume)
    END AS average_price
  FROM sessions
),

stretch_months AS (
  SELECT stretches.*, windows.month, windows.age, thresholds.value AS value_limit, thresholds.volume AS volume_limit
  FROM stretches
  JOIN windows USING (reference)
  LEFT JOIN cross_thresholds AS thresholds USING (reference)
  WHERE month BETWEEN date_trunc('month', first_day) AND last_day
),

excess AS (
  SELECT
    listing, age, date, value, volume, average_price, restated, floating,
    CASE WHEN is_adr THEN 0 ELSE greatest(0, cross_value - value_limit * value) END AS excess_value,
    CASE WHEN is_adr THEN 0 ELSE greatest(0, cross_volume - volume_limit * volume) END AS excess_volume
  FROM priced
  JOIN stretch_months ON source = series AND stretch_months.month = priced.month
  WHERE date BETWEEN first_day AND last_day
)

SELECT
  listing,
  age,
  date,
  floating,
  value,
  value - excess_value AS adjusted_value,
  -- Volumes are in shares of the reference date.
  volume * restated::DECIMAL(22, 12) AS volume,
  (volume - excess_volume) * restated AS adjusted_volume,
  CASE WHEN excess_volume = 0 THEN value ELSE average_price * (volume - excess_volume) END AS value_at_adjusted_volume
FROM excess
