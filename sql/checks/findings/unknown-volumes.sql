-- One row per day without a known volume, in a series that had one in the year before.
-- needs: steps WHERE volume IS NULL
-- finds: unknown-volume (volumes)
SELECT 'unknown-volume' AS code, series, date
FROM steps SEMI JOIN (FROM steps WHERE volume IS NULL) USING (series)
QUALIFY volume IS NULL AND count(volume) OVER (PARTITION BY series ORDER BY date RANGE INTERVAL 366 DAYS PRECEDING) > 0
