-- One row per index, review and member, as of the price date.
WITH listed AS (
  SELECT "index", result ->> 'review' AS review, suspect, held, stale, unnest(result -> '$.members[*]') AS member FROM stored
)
SELECT
  "index",
  review,
  member ->> 'series' AS series,
  (member ->> 'weight')::DECIMAL(38,12) AS weight,
  (member ->> 'indexShares')::DECIMAL(38,12) AS index_shares,
  (member ->> 'rawWeight')::DECIMAL(38,12) AS raw_weight,
  member ->> 'cappedBy' AS capped_by,
  (member ->> 'price')::DECIMAL(38,12) AS price,
  (member ->> 'shares')::DECIMAL(38,12) AS shares,
  (member ->> 'iwf')::DECIMAL(38,12) AS iwf,
  (member ->> 'awf')::DECIMAL(38,12) AS awf,
  suspect,
  held,
  stale
FROM listed
