-- One row per change of an index's members between reviews.
WITH listed AS (
  SELECT "index", unnest(result -> '$.changes[*]') AS change FROM stored
)
-- A change between a review's price and effective dates is recorded for both the live and the pro-forma basket.
SELECT DISTINCT
  "index",
  (change ->> 'date')::DATE AS date,
  change ->> 'action' AS action,
  change ->> 'series' AS series,
  change ->> 'other' AS other,
  change ->> 'cause' AS cause
FROM listed
ORDER BY ALL
