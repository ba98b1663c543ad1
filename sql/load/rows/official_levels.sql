-- One row per index, day, variant and currency. The IRT is the IPC's total return.
SELECT
  * REPLACE (
    CASE "index" WHEN 'irt' THEN 'ipc' ELSE "index" END AS "index",
    coalesce(variant, CASE "index" WHEN 'irt' THEN 'tr' ELSE 'pr' END) AS variant,
    coalesce(currency, header_currency, 'MXN') AS currency
  ),
  CASE
    WHEN level <= 0 THEN 'level: must be above zero'
    WHEN "index" = 'irt' AND variant = 'pr' THEN 'variant: contradicts the index, as the IRT is a total return'
    WHEN currency <> header_currency THEN 'currency: contradicts the header, which says ' || header_currency
  END AS fault
FROM parsed
