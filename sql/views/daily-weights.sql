-- One row per index, day and member. `opening` and `closing` are its values over that of the basket at the open.
WITH days AS (
  SELECT "index", suspect, held, stale, unnest(from_json(result, '{
    "date": "DATE", "previous": "DOUBLE", "series": ["VARCHAR"], "opening": ["DOUBLE"], "closing": ["DOUBLE"]
  }'))
  FROM stored
),

moves AS (
  SELECT * REPLACE (unnest(series) AS series, unnest(opening) AS opening, unnest(closing) AS closing), list_sum(closing) AS growth
  FROM days
)

SELECT
  "index",
  date,
  series,
  (closing / nullif(growth, 0))::DECIMAL(38,12) AS weight,
  (CASE WHEN previous IS NOT NULL THEN opening END)::DECIMAL(38,12) AS opening_weight,
  suspect,
  held,
  stale
FROM moves
