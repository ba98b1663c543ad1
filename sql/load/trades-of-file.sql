-- One row per day, spelling of a series, and crossed or not, from the trades of one file.
-- This is the only query that sees every trade of a tidy file, so it does as little as it can.
WITH trades AS (
  SELECT
    line, date, series, "cross", price, time,
    volume::DECIMAL(18,0) AS volume,
    unreadable OR fault IS NOT NULL AS bad
  FROM checked
)
SELECT
  date,
  series,
  "cross",
  min(line) AS line,
  count(*) AS rows,
  count(CASE WHEN bad THEN 1 END) AS bad,
  sum(volume::BIGINT)::BIGINT AS volume,
  -- The narrow product is several times quicker, but overflows on a very large trade.
  coalesce(sum(CASE WHEN price < 10000 AND volume < 1000000 AND NOT bad THEN price * volume END), 0)
    + coalesce(sum(CASE WHEN (price >= 10000 OR volume >= 1000000) AND NOT bad THEN price::DECIMAL(20,8) * volume END), 0)
    AS value,
  min(time) AS first_time,
  max(time) AS last_time,
  arg_max(price, closing_order(time, price)) AS timed_close,
  arg_max(price, CASE WHEN time IS NULL THEN line END) AS untimed_close,
  max(CASE WHEN time IS NULL THEN line END) AS last_line
FROM trades
GROUP BY date, series, "cross"
