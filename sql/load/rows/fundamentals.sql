-- One row per financial statement, dated the day it became known.
SELECT
  *,
  CASE
    WHEN period > date THEN 'period: ends after the date on which the statement became known'
  END AS fault
FROM parsed
