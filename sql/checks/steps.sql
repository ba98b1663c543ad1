-- One row per series and day, with the closes before it.
SELECT
  series, date, close, volume, value,
  lag(date) OVER days AS previous_date,
  lag(close) OVER days AS previous_close,
  lag(close, 2) OVER days AS second_close,
  lag(close, 4) OVER days AS fourth_close
FROM (SELECT series, date, close::DOUBLE AS close, volume, value::DOUBLE AS value FROM facts)
WINDOW days AS (PARTITION BY series ORDER BY date)
