-- One row per day that the calendar rules get wrong.
SELECT
  * REPLACE (
    coalesce(open, false) AS open,
    nullif(unscheduled, false) AS unscheduled
  ),
  CASE
    WHEN open AND unscheduled THEN 'unscheduled: marks a closure, but the day is given as open'
  END AS fault
FROM parsed
