-- One row per stored result, with its marks, which the other queries of this folder take apart.
-- Decimals are text in the JSON, so casting them loses nothing.
INSERT INTO stored
SELECT unnest(entry)
FROM (
  SELECT unnest(from_json($rows, '[{
    "index": "VARCHAR", "version": "INTEGER", "data_version": "INTEGER",
    "suspect": "BOOLEAN", "held": "BOOLEAN", "stale": "BOOLEAN", "result": "JSON"
  }]')) AS entry
)
