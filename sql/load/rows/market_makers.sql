-- One row per period in which an issuer has a market maker.
SELECT
  *,
  CASE
    WHEN "to" < "from" THEN 'to: is before the first day'
  END AS fault
FROM parsed
