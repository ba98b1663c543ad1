-- One row per official member of an index on a day.
SELECT
  * REPLACE (
    CASE "index" WHEN 'irt' THEN 'ipc' ELSE "index" END AS "index",
    nullif(price, 0) AS price,
    nullif(derived, false) AS derived
  ),
  CASE
    WHEN weight NOT BETWEEN 0 AND 1 THEN 'weight: must be from 0 to 100%. If the column holds percentages, add the % sign or give --percent weight'
    WHEN index_shares < 0 THEN 'index_shares: must not be negative'
    WHEN price < 0 THEN 'price: must not be negative'
  END AS fault
FROM parsed
