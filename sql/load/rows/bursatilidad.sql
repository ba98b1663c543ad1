-- One row per series and month.
SELECT
  *,
  CASE
    WHEN score < 0 THEN 'score: must not be negative'
  END AS fault
FROM parsed
