-- One row per listing: the median of 12 monthly turnovers (2014 note, formula 3).
-- A month's turnover is its median adjusted volume over the floating shares on the day of that median.
WITH turnovers AS (
  -- Division is slow, and windows that overlap mostly ask for the same.
  SELECT median_volume, floating, over_digits(median_volume, floating) AS turnover
  FROM (SELECT DISTINCT median_volume, floating FROM adjusted_months)
)

SELECT listing, published(exact_median(turnover)) AS turnover12m
FROM adjusted_months
LEFT JOIN turnovers USING (median_volume, floating)
GROUP BY listing
