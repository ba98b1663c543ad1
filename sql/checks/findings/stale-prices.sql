-- One row per series and day that ends five traded days in a row at one close.
-- needs: steps WHERE close = previous_close AND close = fourth_close
-- finds: stale-price (stale)
SELECT 'stale-price' AS code, series, date
FROM steps SEMI JOIN (FROM steps WHERE close = fourth_close AND close = previous_close AND volume > 0) USING (series)
WINDOW five AS (PARTITION BY series ORDER BY date ROWS 4 PRECEDING)
QUALIFY date - lag(date, 4) OVER (PARTITION BY series ORDER BY date) <= 30
  AND min(close) OVER five = max(close) OVER five AND min(volume) OVER five > 0
