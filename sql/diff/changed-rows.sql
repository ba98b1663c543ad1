-- One row per key that a load added, removed or changed within the days that a result read.
-- old_rows and new_rows give each row of a table as: day, source, series, key and cells.
WITH spans AS (
  SELECT unnest(span)
  FROM (SELECT unnest(from_json($spans, '[{"source": "VARCHAR", "from": "DATE", "to": "DATE", "reader": "VARCHAR"}]')) AS span)
),
gone AS (
  FROM old_rows EXCEPT ALL FROM new_rows
),
come AS (
  FROM new_rows EXCEPT ALL FROM old_rows
),
changed AS (
  SELECT day, source, key, coalesce(gone.series, come.series) AS series, gone.cells AS old_cells, come.cells AS new_cells
  FROM gone
  FULL JOIN come USING (day, source, key)
),
-- A row with no date, as in securities, lies in every span.
read AS (
  SELECT changed.*, list(DISTINCT reader) AS readers
  FROM changed
  JOIN spans ON spans.source = changed.source AND (day = DATE '1900-01-01' OR day BETWEEN spans."from" AND spans."to")
  GROUP BY ALL
)
SELECT key, old_cells, new_cells, readers, count(*) OVER ()::INTEGER AS total
FROM read
-- The series that moved most come first.
ORDER BY list_position(from_json($notable, '["VARCHAR"]'), series) NULLS LAST, day, key, old_cells, new_cells
LIMIT $most
