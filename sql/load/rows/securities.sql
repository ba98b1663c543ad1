-- One row per series. In each query here, `fault` is "column: cause" for a row that is refused.
SELECT
  * REPLACE (
    regexp_replace(series, ' \*$', '*') AS series,
    coalesce(country, 'MX') AS country,
    coalesce(currency, CASE type WHEN 'adr' THEN 'USD' ELSE 'MXN' END) AS currency
  ),
  NULL AS assumed,
  NULL AS borrowed,
  NULL AS aliases,
  CASE
    WHEN withholding NOT BETWEEN 0 AND 1 THEN 'withholding: must be from 0 to 100%. If the column holds percentages, add the % sign or give --percent withholding'
  END AS fault
FROM parsed
