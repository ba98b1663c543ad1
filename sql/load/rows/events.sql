-- One row per corporate event.
SELECT
  * REPLACE (
    coalesce(regular, false) AS regular
  ),
  CASE
    WHEN type IN ('dividend', 'special_dividend', 'capital_return') AND amount IS NULL THEN 'amount: is empty, but a ' || type || ' needs it'
    WHEN type IN ('split', 'stock_dividend', 'rights', 'spin_off', 'conversion') AND ratio IS NULL THEN 'ratio: is empty, but a ' || type || ' event needs it'
    WHEN type IN ('spin_off', 'conversion') AND other IS NULL THEN 'other: is empty, but a ' || type || ' needs the new series'
    WHEN type IN ('spin_off', 'conversion') AND other = series THEN 'other: must not be the series itself'
    WHEN type = 'rights' AND price IS NULL THEN 'price: is empty, but a rights event needs the subscription price'
    WHEN type = 'rights' AND price <= 0 THEN 'price: must be above zero'
    WHEN type IN ('dividend', 'special_dividend', 'capital_return') AND amount <= 0 THEN 'amount: must be above zero'
    WHEN type IN ('split', 'stock_dividend', 'rights', 'spin_off', 'conversion') AND ratio <= 0 THEN 'ratio: must be above zero'
    WHEN amount < 0 THEN 'amount: must not be negative'
    WHEN ratio < 0 THEN 'ratio: must not be negative'
    WHEN price < 0 THEN 'price: must not be negative'
  END AS fault
FROM parsed
