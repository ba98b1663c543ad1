-- One row per day on which a series trades although it has been merged, delisted or converted for a week or more.
SELECT
  'traded-after-exit' AS code, series, s.date, e.date AS since,
  format('its {} is dated {}: is that the wrong series or date?', type, e.date) AS detail
FROM (
  SELECT series, min(date) AS date, arg_min(type, date) AS type
  FROM events WHERE type IN ('merger', 'delisting', 'conversion') GROUP BY series
) AS e
JOIN steps AS s USING (series)
WHERE s.date >= e.date + 7 AND (volume > 0 OR (volume IS NULL AND close <> previous_close))
