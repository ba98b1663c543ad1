-- One row per dividend or split that a later download of its series and day does not have.
-- needs: events WHERE withdrawn
-- finds: withdrawn-event (payment)
SELECT
  'withdrawn-event' AS code, e.series, e.date,
  CASE WHEN e.type = 'split' THEN e.split ELSE coalesce(1 + e.amount / s.close, 1) END AS factor,
  {type: replace(e.type, '_', ' '), size: figure(coalesce(e.amount, e.ratio))} AS facts
FROM (FROM priced_events SEMI JOIN (FROM events WHERE withdrawn) USING (series, date, type)) AS e
ASOF LEFT JOIN steps AS s ON s.series = e.series AND e.date > s.date
