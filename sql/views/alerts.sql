-- One row per alert raised while calculating an index's levels.
WITH listed AS (
  SELECT "index", unnest(result -> '$.alerts[*]') AS alert FROM stored
)
SELECT "index", (alert ->> 'date')::DATE AS date, alert ->> 'message' AS message
FROM listed
