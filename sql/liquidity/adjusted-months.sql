-- One row per reference month, series and month of the window in which it traded.
SELECT
  reference,
  series,
  age,
  count(*) AS days_traded,
  exact_median(adjusted_value) AS median_value,
  exact_median(value) AS raw_median_value,
  sum(adjusted_value) AS value,
  sum(value) AS raw_value
FROM adjusted_days
GROUP BY reference, series, age
