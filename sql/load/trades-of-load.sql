-- One row per series and day, from all the trades files of a load.
WITH parts AS (
  SELECT *, coalesce(small_value, 0) + coalesce(large_value, 0) AS value FROM resolved_trades
),
by_file AS (
  SELECT
    file,
    date,
    series,
    sum(rows) AS trades,
    sum(volume) AS volume,
    sum(value) AS value,
    sum(CASE WHEN "cross" THEN volume ELSE 0 END) AS cross_volume,
    sum(CASE WHEN "cross" THEN value ELSE 0 END) AS cross_value,
    min(first_time) AS first_time,
    max(last_time) AS last_time,
    max(CASE WHEN last_time IS NOT NULL THEN {time: last_time, price: timed_close} END).price AS timed_close,
    arg_max(untimed_close, last_line) AS untimed_close
  FROM parts
  GROUP BY file, date, series
),
shared_days AS (
  SELECT date FROM by_file GROUP BY date HAVING min(file) <> max(file)
),
-- Equal totals of a trade or two may be chance. Of more, or of a file's whole day, they are a second copy.
compared AS (
  SELECT *, file > min(file) OVER (
    PARTITION BY date, series, trades, volume, value, cross_volume, first_time, last_time) AS seen
  FROM by_file SEMI JOIN shared_days USING (date)
),
copies AS (
  SELECT file, date, series, true AS is_copy
  FROM compared
  QUALIFY seen AND (trades > 2 OR last_time IS NOT NULL OR bool_and(seen) OVER (PARTITION BY file, date))
),
counted AS (
  SELECT *, is_copy IS NULL AS counts FROM by_file LEFT JOIN copies USING (file, date, series)
)
SELECT
  date,
  series,
  coalesce(
    max(CASE WHEN last_time IS NOT NULL THEN {time: last_time, price: timed_close} END).price,
    arg_max(untimed_close, file)
  ) AS close,
  sum(volume) FILTER (counts)::BIGINT AS volume,
  sum(value) FILTER (counts)::DECIMAL(28,8) AS value,
  sum(cross_volume) FILTER (counts)::BIGINT AS cross_volume,
  sum(cross_value) FILTER (counts)::DECIMAL(28,8) AS cross_value,
  bool_or(is_copy) AS repeated,
  count(*) FILTER (counts) > 1 AND coalesce(max(first_time) <= min(last_time), true) AS overlapping,
  count(untimed_close) > 0 AND sum(trades) > 1 AS untimed
FROM counted
GROUP BY date, series
