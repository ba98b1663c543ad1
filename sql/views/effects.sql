-- One row per finding and index that it moves by a basis point or more.
WITH listed AS (
  SELECT result, unnest(result -> '$.effects[*]') AS effect FROM stored
)
SELECT
  result ->> 'id' AS id,
  result ->> 'status' AS status,
  effect ->> 'index' AS "index",
  effect ->> 'of' AS figure,
  (effect ->> 'effect')::DOUBLE AS basis_points,
  result ->> 'message' AS message,
  result ->> '$.accepted.reason' AS reason,
  result ->> '$.accepted.user' AS accepted_by,
  (result ->> '$.accepted.at')::TIMESTAMP AS accepted_at
FROM listed
