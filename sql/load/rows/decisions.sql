-- One row per decision of the index committee.
SELECT
  * REPLACE (
    CASE "index" WHEN 'irt' THEN 'ipc' ELSE "index" END AS "index"
  ),
  CASE
    WHEN action IN ('add', 'remove') AND series IS NULL THEN 'series: is empty, but is needed to ' || action || ' one'
    WHEN price < 0 THEN 'price: must not be negative'
  END AS fault
FROM parsed
