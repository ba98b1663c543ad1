-- One row per series and day that ends ten rows in a row at one close with no volume, outside any suspension.
SELECT 'dead-feed' AS code, series, date, format('always {}: is the feed dead, or a suspension missing?', figure(close)) AS detail
FROM steps AS s
WHERE close = previous_close AND coalesce(volume, 0) = 0
  AND NOT EXISTS (FROM suspensions AS u WHERE u.series = s.series AND s.date BETWEEN u."from" AND coalesce(u."to", s.date))
  AND NOT EXISTS (FROM events AS e WHERE e.series = s.series AND e.type IN ('merger', 'delisting', 'conversion') AND e.date <= s.date)
QUALIFY date - lag(date, 9) OVER (PARTITION BY series, close ORDER BY date) <= 18
