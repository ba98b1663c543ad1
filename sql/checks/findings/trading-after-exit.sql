-- One row per day on which a series trades although it has been merged, delisted or converted for a week or more.
-- needs: steps
-- needs: events WHERE type IN ('merger', 'delisting', 'conversion')
-- finds: traded-after-exit (gone)
SELECT
  'traded-after-exit' AS code, series, s.date, e.date AS since,
  {type: type, day: e.date} AS facts
FROM (
  SELECT series, min(date) AS date, arg_min(type, date) AS type
  FROM events WHERE type IN ('merger', 'delisting', 'conversion') GROUP BY series
) AS e
JOIN steps AS s USING (series)
WHERE s.date >= e.date + 7 AND (volume > 0 OR (volume IS NULL AND close <> previous_close))
