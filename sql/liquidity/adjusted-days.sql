-- One row per listing and day traded in a month that is not plain, with the crosses above the threshold
-- taken off: adjusted = total - max(0, crossed - threshold x total). ADRs have no threshold.
WITH adjusting AS (
  SELECT stretch_months.*, thresholds.value AS value_limit, thresholds.volume AS volume_limit
  FROM stretch_months
  LEFT JOIN cross_thresholds AS thresholds USING (reference)
  WHERE NOT plain
),

excess AS (
  SELECT
    listing, age, date, value, volume, restated, floating,
    CASE WHEN is_adr THEN 0 ELSE greatest(0, cross_value - value_limit * value) END AS excess_value,
    CASE WHEN is_adr THEN 0 ELSE greatest(0, cross_volume - volume_limit * volume) END AS excess_volume
  FROM sessions
  JOIN adjusting ON source = series AND adjusting.month = sessions.month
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
  CASE WHEN excess_volume = 0 THEN value ELSE price_of(value, volume) * (volume - excess_volume) END
    AS value_at_adjusted_volume
FROM excess
