-- One row per series and month in which even its quietest day trades 20 times its busiest of two months before,
-- or the reverse. It is dated on the first day of the next month that has rows, when that is known.
-- needs: steps WHERE fourth_close IS NOT NULL
-- finds: volume-jump (volumes)
WITH months AS (
  SELECT series, date_trunc('month', date)::DATE AS month, min(date) AS first, count(*) AS days,
    min(value) AS least, max(value) AS most, avg(value) AS mean
  FROM steps WHERE value > 0 GROUP BY ALL
),
compared AS (
  SELECT series, month, lead(first) OVER months AS date, mean / lag(mean, 2) OVER months AS factor
  FROM months
  WINDOW months AS (PARTITION BY series ORDER BY month)
  -- The month between may hold the change.
  QUALIFY least(days, lag(days, 2) OVER months) >= 15 AND month - lag(month, 2) OVER months <= 62
    AND (least > 20 * lag(most, 2) OVER months OR most < lag(least, 2) OVER months / 20)
)
SELECT
  'volume-jump' AS code, series, date, factor,
  {month: strftime(month, '%Y-%m'), ratio: roughly(factor)} AS facts
FROM compared
WHERE date - month <= 62
