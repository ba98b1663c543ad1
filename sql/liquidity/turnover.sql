-- One row per reference month and series: the median of 12 monthly turnovers (2014 note, formula 3).
-- A month's turnover is its median adjusted volume over the floating shares on the day of that median.
-- With an even count of days it is the mean of the middle two days' ratios.
WITH ordered_days AS (
  SELECT
    reference, series, age, adjusted_volume, floating,
    row_number() OVER (PARTITION BY reference, series, age ORDER BY adjusted_volume * restated, date) AS place
  FROM adjusted_days
),

monthly AS (
  SELECT reference, series, exact_median(quotient(adjusted_volume, floating)) AS turnover
  FROM ordered_days
  JOIN adjusted_months USING (reference, series, age)
  WHERE place IN ((days_traded + 1) // 2, days_traded // 2 + 1)
  GROUP BY reference, series, age
)

SELECT reference, series, published(exact_median(turnover)) AS turnover12m
FROM monthly
GROUP BY reference, series
