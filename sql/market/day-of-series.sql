-- One row: a series' trading on one day, as the text of a `daily` row.
SELECT
  volume::VARCHAR AS volume,
  value::VARCHAR AS value,
  cross_volume::VARCHAR AS cross_volume,
  cross_value::VARCHAR AS cross_value
FROM facts
WHERE series = $series AND date = $date::DATE
