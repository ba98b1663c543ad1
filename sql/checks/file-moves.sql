-- One row per loaded file and day in doubt on which it has the series' close, and the one before.
WITH loaded AS (
  SELECT file, series, date, close,
    lag(date) OVER days AS previous_date, lag(close) OVER days AS previous_close
  FROM (SELECT DISTINCT file, series, date, close::DOUBLE AS close FROM spelt_daily SEMI JOIN doubted USING (series))
  WINDOW days AS (PARTITION BY file, series ORDER BY date)
)
SELECT file, series, date AS day, close / previous_close AS factor
FROM loaded
SEMI JOIN doubted USING (series, date)
WHERE previous_close > 0 AND NOT EXISTS (
  FROM drafted_daily AS other
  WHERE other.series = loaded.series AND other.date > loaded.previous_date AND other.date < loaded.date
)
ORDER BY file
