-- One row per listing and month of its window in which it traded.
SELECT
  listing,
  age,
  count(*) AS days_traded,
  exact_median(adjusted_value) AS median_value,
  exact_median(value) AS raw_median_value,
  quantile_disc(adjusted_volume, 0.5) AS lower_middle_volume,
  exact_median(adjusted_volume) AS median_volume,
  sum(adjusted_value) AS value,
  sum(value) AS raw_value,
  sum(adjusted_volume) AS volume,
  sum(adjusted_days.volume) AS raw_volume,
  sum(value_at_adjusted_volume) AS value_at_adjusted_volume
FROM adjusted_days
GROUP BY listing, age
