-- One row per data version and file that its load read.
WITH listed AS (
  SELECT data_version, unnest(result -> '$[*]') AS source FROM stored
)
SELECT data_version, source ->> 'file' AS file, source ->> 'table' AS table_name, (source ->> 'rows')::BIGINT AS row_count
FROM listed
