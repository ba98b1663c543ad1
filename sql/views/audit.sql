-- One row per data version and file that made it, or one for a version that no file made.
WITH listed AS (
  SELECT data_version, result, unnest(list_resize(result -> '$.files[*]', greatest(1, json_array_length(result, 'files')))) AS file
  FROM stored
)
SELECT
  data_version,
  result ->> 'at' AS made_at,
  result ->> 'user' AS made_by,
  result ->> 'run' AS run,
  result ->> 'action' AS action,
  result ->> 'release' AS release,
  file ->> 'path' AS path,
  file ->> 'sha256' AS sha256
FROM listed
