-- One row per series and day whose close or value looks wrong.
WITH moves AS (
  SELECT
    series, date, close, volume, value,
    lag(date) OVER days AS previous_date,
    lag(close) OVER days AS previous_close,
    lag(close, 4) OVER days AS older_close
  FROM (SELECT series, date, close::DOUBLE AS close, volume, value::DOUBLE AS value FROM facts)
  WINDOW days AS (PARTITION BY series ORDER BY date)
),
reshaping AS (
  FROM events WHERE type NOT IN ('dividend', 'dividend_cancelled')
),
-- Only these rows get a closer look.
suspects AS MATERIALIZED (
  FROM moves
  WHERE close / previous_close NOT BETWEEN 1 / 1.45 AND 1.45
    OR (close = previous_close AND close = older_close AND volume > 0)
    OR value NOT BETWEEN close * volume / 3 AND close * volume * 3
    OR date - previous_date > 4
    OR date IN (SELECT date + unnest([0, 1, 2, 3]) FROM reshaping WHERE type IN ('split', 'stock_dividend'))
),
-- The close against the one before, after the splits recorded between them.
jumps AS (
  SELECT
    s.series,
    s.date,
    coalesce(product(CASE e.type WHEN 'split' THEN e.ratio WHEN 'stock_dividend' THEN 1 + e.ratio END), 1) AS factor,
    s.close / s.previous_close AS move,
    count(CASE WHEN e.type NOT IN ('split', 'stock_dividend') THEN 1 END) > 0 AS other_event
  FROM suspects AS s
  LEFT JOIN reshaping AS e ON e.series = s.series AND e.date > s.previous_date AND e.date <= s.date
  WHERE s.date - s.previous_date <= 366
  GROUP BY s.series, s.date, s.close, s.previous_close
),
-- Five traded days in a row at one close.
stale AS (
  SELECT series, date
  FROM facts SEMI JOIN (FROM suspects WHERE close = older_close AND close = previous_close) USING (series)
  WINDOW five AS (PARTITION BY series ORDER BY date ROWS 4 PRECEDING)
  QUALIFY date - lag(date, 4) OVER (PARTITION BY series ORDER BY date) <= 30
    AND min(close) OVER five = max(close) OVER five AND min(volume) OVER five > 0
)
SELECT
  CASE WHEN factor = 1 THEN 'possible-split' ELSE 'split-mismatch' END AS code,
  series,
  date,
  format('the close is {:.3g} times the one before', move) AS detail
FROM jumps
WHERE NOT other_event AND (
  move * factor NOT BETWEEN 1 / 1.45 AND 1.45
  OR (factor NOT BETWEEN 1 / 1.2 AND 1.2 AND abs(ln(move)) < abs(ln(move * factor))))
UNION ALL
SELECT 'stale-price', series, date, 'the same on five traded days running' FROM stale
UNION ALL
SELECT 'odd-value', series, date, NULL FROM suspects WHERE value NOT BETWEEN close * volume / 3 AND close * volume * 3
