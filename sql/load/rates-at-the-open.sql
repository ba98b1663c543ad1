-- One row per rate that was stamped at its day's open, with the day that it closes: the one before.
-- Such a close stays at its own open, while the rates around it move from day to day.
WITH moves AS (
  SELECT
    line, date, rate, open,
    lag(date) OVER days AS eve,
    lead(date) OVER days IS NULL AS is_last,
    abs(rate - open)::DOUBLE AS within_day,
    abs(rate - lag(rate) OVER days)::DOUBLE AS overnight
  FROM quoted
  WHERE open IS NOT NULL
  WINDOW days AS (ORDER BY date)
)
SELECT
  line,
  CASE WHEN date - eve BETWEEN 1 AND 4 THEN eve ELSE date - CASE isodow(date) WHEN 1 THEN 3 WHEN 7 THEN 2 ELSE 1 END END AS date,
  -- The last row may have been taken while its day was still trading.
  CASE WHEN is_last AND within_day > 0.001 * open THEN open ELSE rate END AS rate
FROM moves
WINDOW around AS (ORDER BY date ROWS BETWEEN 10 PRECEDING AND 10 FOLLOWING)
QUALIFY count(*) OVER around >= 3 AND median(within_day) OVER around < 0.2 * median(overnight) OVER around
