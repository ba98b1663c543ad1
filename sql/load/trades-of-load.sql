-- One row per series and day, from all the trades files of a load.
WITH by_file AS MATERIALIZED (
  SELECT
    file,
    date,
    series,
    sum(rows)::BIGINT AS trades,
    sum(volume)::BIGINT AS volume,
    sum(value) AS value,
    sum(cross_volume)::BIGINT AS cross_volume,
    sum(cross_value) AS cross_value,
    min(first_time) AS first_time,
    max(last_time) AS last_time,
    arg_max(timed_close, closing_order(last_time, timed_close)) AS timed_close,
    arg_max(untimed_close, last_line) AS untimed_close
  FROM resolved_trades
  GROUP BY file, date, series
),
shared_days AS (
  SELECT date FROM resolved_trades GROUP BY date HAVING min(file) <> max(file)
),
shared AS (
  SELECT *, file > min(file) OVER (
    PARTITION BY date, series, trades, volume, value, cross_volume, first_time, last_time) AS seen
  FROM by_file SEMI JOIN shared_days USING (date)
),
-- Equal totals of a trade or two without a time may be chance, unless a file's whole day is equal.
judged AS (
  SELECT *, seen AND (trades > 2 OR last_time IS NOT NULL OR bool_and(seen) OVER (PARTITION BY file, date)) AS is_copy
  FROM shared
)
SELECT
  date, series, coalesce(timed_close, untimed_close) AS close,
  volume, value::DECIMAL(28,8) AS value, cross_volume, cross_value::DECIMAL(28,8) AS cross_value,
  NULL::VARCHAR AS close_rule,
  false AS repeated, false AS overlapping, untimed_close IS NOT NULL AND trades > 1 AS untimed
FROM by_file ANTI JOIN shared_days USING (date)
UNION ALL
SELECT
  date,
  series,
  coalesce(arg_max(timed_close, closing_order(last_time, timed_close)), arg_max(untimed_close, file)),
  sum(volume) FILTER (NOT is_copy)::BIGINT,
  sum(value) FILTER (NOT is_copy)::DECIMAL(28,8),
  sum(cross_volume) FILTER (NOT is_copy)::BIGINT,
  sum(cross_value) FILTER (NOT is_copy)::DECIMAL(28,8),
  NULL,
  bool_or(is_copy),
  count(*) FILTER (NOT is_copy) > 1 AND coalesce(max(first_time) <= min(last_time), true),
  count(untimed_close) > 0 AND sum(trades) > 1
FROM judged
GROUP BY date, series
