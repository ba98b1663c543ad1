-- One row per listing: the median of 12 monthly turnovers (2014 note, formula 3).
-- A month's turnover is its median adjusted volume over the floating shares on the day of that median,
-- which for an even count of days is the first day with the lower of the middle two.
WITH median_days AS (
  SELECT listing, age, any_value(median_volume) AS median_volume, arg_min_null(floating, date) AS floating
  FROM adjusted_days
  JOIN adjusted_months USING (listing, age)
  WHERE adjusted_volume = lower_middle_volume
  GROUP BY listing, age
),

monthly AS (
  SELECT listing, quotient(median_volume, floating) AS turnover
  FROM median_days
)

SELECT listing, published(exact_median(turnover)) AS turnover12m
FROM monthly
GROUP BY listing
