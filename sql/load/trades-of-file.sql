-- One row per file, day and spelling of a series, with cancelled trades and those of a closing period apart.
-- This is the only query that sees every trade of a tidy file, so it does as little as it can.
WITH trades AS (
  SELECT
    file, line, date, series, "cross", price, time, cancelled, id IS NOT NULL AS has_id,
    -- The session ends at 14:00 or at 15:00. Which it was is settled later, for the whole day.
    CASE
      WHEN NOT getvariable('vwap20') THEN NULL
      WHEN time >= TIME '13:40' AND time < TIME '14:00:01' THEN 14
      WHEN time >= TIME '14:40' AND time < TIME '15:00:01' THEN 15
    END::TINYINT AS closing_hour,
    volume::DECIMAL(18,0) AS volume,
    unreadable OR fault IS NOT NULL AS bad
  FROM listed
),
valued AS (
  -- The narrow product is several times quicker, but overflows on a very large trade.
  SELECT
    * REPLACE (volume::BIGINT AS volume),
    CASE WHEN price < 10000 AND volume < 1000000 AND NOT bad THEN price * volume END AS usual,
    CASE WHEN (price >= 10000 OR volume >= 1000000) AND NOT bad THEN price::DECIMAL(20,8) * volume END AS large
  FROM trades
)
SELECT
  file,
  date,
  series,
  cancelled,
  closing_hour,
  may_have('id') AND bool_and(has_id) AS has_ids,
  CASE WHEN may_have('line') THEN min(line) END AS line,
  count(*) AS rows,
  count(CASE WHEN bad THEN 1 END) AS bad,
  sum(volume)::BIGINT AS volume,
  coalesce(sum(usual), 0) + coalesce(sum(large), 0) AS value,
  sum(volume * "cross"::BIGINT)::BIGINT AS cross_volume,
  coalesce(sum(CASE WHEN "cross" THEN usual END), 0) + coalesce(sum(CASE WHEN "cross" THEN large END), 0) AS cross_value,
  CASE WHEN may_have('time') THEN min(time) END AS first_time,
  CASE WHEN may_have('time') THEN max(time) END AS last_time,
  -- Any trade with a time comes after those without one.
  arg_max(price, coalesce(
    CASE WHEN may_have('time') THEN closing_order(time, price) END,
    CASE WHEN may_have('line') THEN line - (1::BIGINT << 62) END)) AS close,
  CASE WHEN count(time) > 0 THEN close END AS timed_close,
  CASE WHEN count(time) < count(*) THEN close END AS untimed_close,
  CASE WHEN may_have('line') THEN max(line) END AS last_line
FROM valued
GROUP BY file, date, series, cancelled, closing_hour
