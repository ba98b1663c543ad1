-- One row per index, day after its first, and member. `opening` and `closing` are as in daily-weights.sql.
WITH days AS (
  SELECT "index", suspect, held, stale, unnest(from_json(result, '{
    "date": "DATE", "previous": "DOUBLE", "series": ["VARCHAR"], "opening": ["DOUBLE"], "closing": ["DOUBLE"]
  }'))
  FROM stored
),

moves AS (
  SELECT * REPLACE (unnest(series) AS series, unnest(opening) AS opening, unnest(closing) AS closing)
  FROM days
  WHERE previous IS NOT NULL
)

SELECT
  "index",
  date,
  series,
  opening::DECIMAL(38,12) AS opening_weight,
  (closing / nullif(opening, 0) - 1)::DECIMAL(38,12) AS price_return,
  (closing - opening)::DECIMAL(38,12) AS contribution,
  ((closing - opening) * previous)::DECIMAL(38,12) AS points,
  suspect,
  held,
  stale
FROM moves
