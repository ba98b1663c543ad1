-- One row per loaded close. One that comes without a volume keeps the totals that are stored for its day.
FROM incoming_daily WHERE volume IS NOT NULL
UNION ALL
SELECT
  date, series, loaded.close, stored.volume, stored.value,
  coalesce(stored.cross_volume, 0), coalesce(stored.cross_value, 0)
FROM (FROM incoming_daily WHERE volume IS NULL) AS loaded
LEFT JOIN stored_daily AS stored USING (date, series)
