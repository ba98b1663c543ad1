-- One row per suspension of a series.
SELECT
  *,
  CASE
    WHEN "to" < "from" THEN 'to: is before the first day'
  END AS fault
FROM parsed
