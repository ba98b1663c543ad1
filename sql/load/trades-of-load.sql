-- One row per series and day, from all the trades files of a load.
WITH by_file AS MATERIALIZED (
  SELECT
    file,
    date,
    series,
    sum(rows)::BIGINT AS trades,
    bool_and(has_ids) AS has_ids,
    sum(volume)::BIGINT AS volume,
    sum(value) AS value,
    sum(cross_volume)::BIGINT AS cross_volume,
    sum(cross_value) AS cross_value,
    min(first_time) AS first_time,
    max(last_time) AS last_time,
    arg_max(timed_close, closing_order(last_time, timed_close)) AS timed_close,
    arg_max(untimed_close, last_line) AS untimed_close,
    sum(CASE WHEN closing_hour = last_hour THEN value END) AS closing_value,
    sum(CASE WHEN closing_hour = last_hour THEN volume END) AS closing_volume
  FROM counted_trades
  LEFT JOIN session_ends USING (date, series)
  WHERE NOT cancelled
  GROUP BY file, date, series
),
shared_days AS (
  SELECT date FROM by_file GROUP BY date HAVING min(file) <> max(file)
),
shared AS (
  -- Trades with ids are known to be different ones by now.
  SELECT *, file > min(file) OVER alike AND NOT bool_and(has_ids) OVER alike AS seen
  FROM by_file SEMI JOIN shared_days USING (date)
  WINDOW alike AS (PARTITION BY date, series, trades, volume, value, cross_volume, first_time, last_time)
),
-- Equal totals of a trade or two without a time may be chance, unless a file's whole day is equal.
judged AS (
  SELECT *, seen AND (trades > 2 OR last_time IS NOT NULL OR bool_and(seen) OVER (PARTITION BY file, date)) AS is_copy
  FROM shared
),
totals AS (
  SELECT
    date, series, coalesce(timed_close, untimed_close) AS last_price,
    volume, value, cross_volume, cross_value, closing_value, closing_volume,
    false AS repeated, false AS overlapping, untimed_close IS NOT NULL AND trades > 1 AS untimed
  FROM by_file ANTI JOIN shared_days USING (date)
  UNION ALL
  SELECT
    date,
    series,
    coalesce(arg_max(timed_close, closing_order(last_time, timed_close)), arg_max(untimed_close, file)),
    sum(volume) FILTER (NOT is_copy)::BIGINT,
    sum(value) FILTER (NOT is_copy),
    sum(cross_volume) FILTER (NOT is_copy)::BIGINT,
    sum(cross_value) FILTER (NOT is_copy),
    sum(closing_value) FILTER (NOT is_copy),
    sum(closing_volume) FILTER (NOT is_copy),
    bool_or(is_copy),
    count(*) FILTER (NOT is_copy) > 1 AND NOT bool_and(has_ids) AND coalesce(max(first_time) <= min(last_time), true),
    count(untimed_close) > 0 AND sum(trades) > 1
  FROM judged
  GROUP BY date, series
)
SELECT
  date,
  series,
  CASE WHEN closing_volume > 0 THEN share_of(closing_value, 1, closing_volume) ELSE last_price END::DECIMAL(18,8) AS close,
  volume,
  value::DECIMAL(28,8) AS value,
  cross_volume,
  cross_value::DECIMAL(28,8) AS cross_value,
  CASE WHEN closing_volume > 0 THEN 'vwap20' END AS close_rule,
  repeated,
  overlapping,
  untimed
FROM totals
