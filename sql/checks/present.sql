-- One row: what the data has that some check is about. Planning a query can take longer than running it.
WITH prices AS (
  SELECT
    count(*) > 0 AS prices,
    count(*) FILTER (close = previous_close AND coalesce(volume, 0) = 0) > 0 AS still_closes,
    count(*) FILTER (close = previous_close AND close = fourth_close) > 0 AS repeated_closes,
    count(*) FILTER (volume IS NULL) > 0 AS unknown_volumes,
    count(*) FILTER (close / previous_close NOT BETWEEN 1 / 1.1 AND 1.1) > 0 AS jumps
  FROM steps
),
kinds AS (
  SELECT
    count(*) > 0 AS events,
    count(*) FILTER (type = 'conversion') > 0 AS conversions,
    count(*) FILTER (type = 'spin_off') > 0 AS spin_offs,
    count(*) FILTER (type IN ('merger', 'delisting', 'conversion')) > 0 AS exits
  FROM events
)
SELECT
  prices.*, kinds.* REPLACE (exits OR EXISTS (FROM decisions) AS exits),
  (SELECT count(*) > count(DISTINCT series) FROM shares) AS recounts
FROM prices, kinds
