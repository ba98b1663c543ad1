-- One row per float that is far from the one before. A row that undoes the one before is its correction.
WITH floats AS (
  SELECT series, date, float::DOUBLE AS float,
    lag(float::DOUBLE) OVER rows AS previous, lag(float::DOUBLE, 2) OVER rows AS second
  FROM shares
  WINDOW rows AS (PARTITION BY series ORDER BY date)
)
SELECT
  'float-jump' AS code, series, date, float / previous AS factor,
  format('{} after {}: {}', figure(float), figure(previous), CASE
    WHEN float > 0 AND power_of_ten(factor) IS NOT NULL AND float / power_of_ten(factor) <= 1
      THEN format('has the decimal point slipped? {} would fit', figure(float / power_of_ten(factor)))
    WHEN abs(float + previous - 1) < 0.02 THEN format('is it the part that does not float? {} would fit', figure(1 - float))
    ELSE format('was there an offering or a tender? If not, {} would fit', figure(previous))
  END) AS detail
FROM floats
WHERE previous > 0 AND apart(factor) > ln(1.9) AND coalesce(apart(float / nullif(second, 0)) > apart(factor) / 4, true)
