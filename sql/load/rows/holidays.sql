-- One row per day that the calendar rules get wrong.
SELECT
  * REPLACE (
    coalesce(open, false) AS open
  ),
  NULL::VARCHAR AS fault
FROM parsed
