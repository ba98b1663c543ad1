-- One row per day: the 28-day TIIE as a yearly fraction.
SELECT
  *,
  CASE
    WHEN rate NOT BETWEEN -1 AND 1 THEN 'rate: is beyond 100%. If the column holds percentages, add the % sign or give --percent rate'
  END AS fault
FROM parsed
