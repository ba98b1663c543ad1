-- One row per listing and month of its window in which it traded. `floating` is that of the day of the median volume,
-- which for an even count of days is the first day with the lower of the middle two.
WITH adjusted AS (
  SELECT
    listing,
    age,
    count(*) AS days_traded,
    exact_median(adjusted_value) AS median_value,
    exact_median(value) AS raw_median_value,
    exact_median(adjusted_volume) AS median_volume,
    sum(adjusted_value) AS value,
    sum(value) AS raw_value,
    sum(adjusted_volume) AS volume,
    sum(adjusted_days.volume) AS raw_volume,
    sum(value_at_adjusted_volume) AS value_at_adjusted_volume,
    quantile_disc(adjusted_volume, 0.5) AS lower_middle_volume
  FROM adjusted_days
  GROUP BY listing, age
),

median_days AS (
  SELECT listing, age, arg_min_null(floating, date) AS floating
  FROM adjusted_days
  JOIN adjusted USING (listing, age)
  WHERE adjusted_volume = lower_middle_volume
  GROUP BY listing, age
)

SELECT * EXCLUDE (lower_middle_volume)
FROM adjusted
JOIN median_days USING (listing, age)
UNION ALL BY NAME
-- Left to itself, a union of two decimal types may round the finer one.
SELECT
  listing,
  age,
  days_traded,
  floating,
  median_value::DECIMAL(38, 19) AS median_value,
  median_value AS raw_median_value,
  median_volume::DECIMAL(38, 23) AS median_volume,
  value::DECIMAL(38, 18) AS value,
  value AS raw_value,
  volume::DECIMAL(38, 22) AS volume,
  volume::DECIMAL(38, 12) AS raw_volume,
  value::DECIMAL(38, 18) AS value_at_adjusted_volume
FROM stretch_months
JOIN series_months USING (source, month)
WHERE plain
