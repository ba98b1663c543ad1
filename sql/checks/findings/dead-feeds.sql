-- One row per series and day that ends ten rows in a row at one close with no volume, outside any suspension.
-- A thin series does that all the time, so it must be an official member, have traded on most days before, or stand
-- still for three months.
-- needs: steps WHERE close = previous_close AND coalesce(volume, 0) = 0
-- finds: dead-feed (idle)
WITH still AS MATERIALIZED (
  SELECT series, date, close, min(date) OVER same AS start
  FROM steps AS s
  WHERE close = previous_close AND coalesce(volume, 0) = 0
    AND NOT EXISTS (FROM suspensions AS u WHERE u.series = s.series AND s.date BETWEEN u."from" AND coalesce(u."to", s.date))
    AND NOT EXISTS (FROM events AS e WHERE e.series = s.series AND e.type IN ('merger', 'delisting', 'conversion') AND e.date <= s.date)
  WINDOW same AS (PARTITION BY series, close ORDER BY date RANGE INTERVAL 400 DAYS PRECEDING)
  QUALIFY date - lag(date, 9) OVER (PARTITION BY series, close ORDER BY date) <= 18
)
SELECT 'dead-feed' AS code, series, date, {close: figure(close)} AS facts
FROM still
WHERE date - start >= 90
  OR EXISTS (FROM constituents AS c WHERE c.series = still.series AND c.date BETWEEN still.start - 100 AND still.date)
  OR (SELECT count(*) FROM steps AS s
    WHERE s.series = still.series AND s.date BETWEEN still.start - 30 AND still.start AND s.volume IS DISTINCT FROM 0) >= 16
