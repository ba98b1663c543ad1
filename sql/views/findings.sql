-- One row per finding and day on which it shows.
SELECT
  result ->> 'code' AS code,
  unnest(result ->> '$.dates[*]')::DATE AS date,
  result ->> 'series' AS series,
  result ->> 'index' AS "index",
  result ->> 'message' AS message
FROM stored
