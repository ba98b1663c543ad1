-- One row per corporate event.
SELECT
  * REPLACE (
    coalesce(currency, header_currency) AS currency,
    coalesce(regular, false) AS regular
  ),
  NULL AS withdrawn,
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
    WHEN type IN ('split', 'conversion') AND contains(text_ratio, '%') THEN 'ratio: is a percentage, which is unclear for a ' || type || '. Give the shares after per share before'
    WHEN type = 'stock_dividend' AND ratio > 1 AND regexp_matches(text_ratio, '(?i)[:/xr]') THEN 'ratio: may or may not count the old shares. Give the new shares per share held, such as 0.05 or 5%'
    WHEN ratio > 10000 THEN 'ratio: is too large to calculate with'
    WHEN type IN ('split', 'conversion') AND ratio < 0.0001 THEN 'ratio: is too small to calculate with'
    WHEN amount >= 1e10 THEN 'amount: is too large to calculate with'
    WHEN currency <> header_currency THEN 'currency: contradicts the header, which says ' || header_currency
  END AS fault
FROM parsed
