-- One row per series and day. Where both tables have it, daily gives the close and trades the totals.
SELECT
  date,
  series,
  coalesce(daily.close, trades.close) AS close,
  coalesce(trades.volume, daily.volume) AS volume,
  coalesce(trades.value, daily.value) AS value,
  coalesce(trades.cross_volume, daily.cross_volume) AS cross_volume,
  coalesce(trades.cross_value, daily.cross_value) AS cross_value
FROM daily
FULL JOIN trades USING (date, series)
