-- One row per trade of a series and day on which two rows share an id. Ids may start again each day and series.
WITH repeated AS (
  -- Hashes take far less room than the ids. A chance match only sends one more day through here.
  SELECT hash(date, series, id) AS key FROM identified_trades WHERE id IS NOT NULL GROUP BY key HAVING count(*) > 1
),
days AS (
  SELECT DISTINCT date, series FROM identified_trades WHERE hash(date, series, id) IN (FROM repeated)
)
SELECT
  * REPLACE (cancelled OR (id IS NOT NULL AND bool_or(cancelled) OVER same_id) AS cancelled),
  id IS NOT NULL AND NOT cancelled AND row_number() OVER same_id > 1 AS is_repeat,
  first_value({file: file, line: line, price: price, volume: volume, time: time, "cross": "cross"}) OVER same_id AS first
FROM identified_trades
SEMI JOIN days USING (date, series)
WINDOW same_id AS (
  PARTITION BY date, series, id ORDER BY cancelled, time IS NULL, file, line
  ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING)
