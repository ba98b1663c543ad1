-- One row per listing: the median daily traded value over each whole window.
SELECT
  listing,
  published(exact_median(CASE WHEN age < 3 THEN adjusted_value END)) AS mdtv3m,
  published(exact_median(adjusted_value)) AS mdtv6m,
  published(exact_median(CASE WHEN age < 3 THEN value END)) AS rawMdtv3m,
  published(exact_median(value)) AS rawMdtv6m
FROM adjusted_days
WHERE age < 6
GROUP BY listing
