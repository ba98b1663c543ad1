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
  sum(volume) AS volume,
  -- The narrow product is several times quicker, but overflows on a very large trade.
  sum(CASE WHEN price < 10000 AND volume < 1000000 AND NOT bad THEN price * volume END) AS small_value,
  sum(CASE WHEN (price >= 10000 OR volume >= 1000000) AND NOT bad THEN price::DECIMAL(20,8) * volume END) AS large_value,
  min(time) AS first_time,
  max(time) AS last_time,
  -- Of the trades at the last time the highest price counts, so that row order changes nothing.
  arg_max(price, (epoch_us(time) << 26) + (ln(greatest(price::DOUBLE, 1e-8)) * 1e6)::BIGINT) AS timed_close,
  arg_max(price, CASE WHEN time IS NULL THEN line END) AS untimed_close,
  max(CASE WHEN time IS NULL THEN line END) AS last_line
FROM trades
GROUP BY date, series, "cross"
