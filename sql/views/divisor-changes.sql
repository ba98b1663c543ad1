-- One row per change of an index's divisor, in the order they were made.
WITH listed AS (
  SELECT "index", unnest(result -> '$.divisorChanges[*]') AS change FROM stored
)
SELECT
  "index",
  (change ->> 'date')::DATE AS date,
  change ->> 'series' AS series,
  change ->> 'cause' AS cause,
  (change ->> 'before')::DECIMAL(38,12) AS divisor_before,
  (change ->> 'after')::DECIMAL(38,12) AS divisor_after
FROM listed
