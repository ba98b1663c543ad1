-- One row per float that is far from the one before. A row that undoes the one before is its correction.
-- needs: shares GROUP BY series HAVING max(float::DOUBLE) > 1.8 * min(float::DOUBLE)
-- finds: float-jump (count)
WITH floats AS (
  SELECT series, date, float::DOUBLE AS float,
    lag(float::DOUBLE) OVER rows AS previous, lag(float::DOUBLE, 2) OVER rows AS second
  FROM shares
  WINDOW rows AS (PARTITION BY series ORDER BY date)
)
SELECT
  'float-jump' AS code, series, date, float / previous AS factor,
  {float: figure(float), previous: figure(previous), hint: CASE
    WHEN float > 0 AND power_of_ten(factor) IS NOT NULL AND float / power_of_ten(factor) <= 1
      THEN hint('decimal-point', float / power_of_ten(factor))
    WHEN abs(float + previous - 1) < 0.02 THEN hint('held-part', 1 - float)
    ELSE hint('offering', previous)
  END} AS facts
FROM floats
WHERE previous > 0 AND apart(factor) > ln(1.9) AND coalesce(apart(float / nullif(second, 0)) > apart(factor) / 4, true)
