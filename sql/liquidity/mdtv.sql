-- One row per listing: the median daily traded value over each whole window.
WITH days AS (
  SELECT listing, age, value, adjusted_value
  FROM adjusted_days
  UNION ALL
  SELECT listing, age, value, value::DECIMAL(38, 18)
  FROM sessions
  JOIN stretch_months ON source = series AND stretch_months.month = sessions.month
  WHERE plain
)

SELECT
  listing,
  published(exact_median(CASE WHEN age < 3 THEN adjusted_value END)) AS mdtv3m,
  published(exact_median(adjusted_value)) AS mdtv6m,
  published(exact_median(CASE WHEN age < 3 THEN value END)) AS rawMdtv3m,
  published(exact_median(value)) AS rawMdtv6m
FROM days
WHERE age < 6
GROUP BY listing
