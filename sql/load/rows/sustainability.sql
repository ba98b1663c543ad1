-- One row per score of an issuer, dated the day it became known.
SELECT
  *,
  CASE
    WHEN score < 0 THEN 'score: must not be negative'
  END AS fault
FROM parsed
