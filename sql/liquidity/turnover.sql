-- One row per listing: the median of 12 monthly turnovers (2014 note, formula 3).
-- A month's turnover is its median adjusted volume over the floating shares on the day of that median.
WITH turnovers AS (
  SELECT listing, over_digits(median_volume, floating) AS turnover FROM adjusted_months
)

SELECT listing, published(exact_median(turnover)) AS turnover12m
FROM turnovers
GROUP BY listing
