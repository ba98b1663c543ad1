-- One row per series and day that ends five traded days in a row at one close.
SELECT 'stale-price' AS code, series, date, 'the same on five traded days running' AS detail
FROM steps SEMI JOIN (FROM steps WHERE close = fourth_close AND close = previous_close AND volume > 0) USING (series)
WINDOW five AS (PARTITION BY series ORDER BY date ROWS 4 PRECEDING)
QUALIFY date - lag(date, 4) OVER (PARTITION BY series ORDER BY date) <= 30
  AND min(close) OVER five = max(close) OVER five AND min(volume) OVER five > 0
