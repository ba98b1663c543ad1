-- One row per exchange rate that jumps by more than 12%. The way back is no second finding.
-- needs: fx HAVING max(rate::DOUBLE) > 1.1 * min(rate::DOUBLE)
-- finds: fx-jump (fx)
WITH rates AS (
  SELECT date, rate::DOUBLE AS rate, lag(date) OVER days AS previous_date,
    lag(rate::DOUBLE) OVER days AS previous, lag(rate::DOUBLE, 2) OVER days AS second
  FROM fx
  WINDOW days AS (ORDER BY date)
)
SELECT
  'fx-jump' AS code, date, rate / previous AS factor,
  {rate: figure(rate), previous: figure(previous), hint: CASE
    WHEN power_of_ten(factor) IS NOT NULL THEN hint('decimal-point', rate / power_of_ten(factor))
    ELSE hint('mistyped', previous)
  END} AS facts
FROM rates
WHERE date - previous_date <= 31 AND apart(factor) > ln(1.12) AND coalesce(apart(rate / second) > apart(factor) / 4, true)
