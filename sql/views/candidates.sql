-- One row per index, review and series that was judged.
WITH listed AS (
  SELECT "index", result ->> 'review' AS review, unnest(result -> '$.candidates[*]') AS candidate FROM stored
)
SELECT
  "index",
  review,
  candidate ->> 'series' AS series,
  candidate ->> 'issuer' AS issuer,
  (candidate ->> 'current')::BOOLEAN AS was_member,
  (candidate ->> 'selected')::BOOLEAN AS selected
FROM listed
