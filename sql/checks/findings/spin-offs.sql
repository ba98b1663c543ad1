-- One row per spin-off that starts trading late, at a worth far from what its parent lost on the ex-date.
-- needs: steps
-- needs: events WHERE type = 'spin_off'
-- finds: spin-off-mismatch (payment)
WITH late AS MATERIALIZED (
  SELECT e.series, e.other, e.date AS ex_date, e.ratio, m.implied AS before, m.implied - m.close AS lost
  FROM priced_events AS e
  JOIN moves AS m ON m.series = e.series AND e.date > m.previous_date AND e.date <= m.date
  WHERE e.type = 'spin_off' AND m.awaits_spin_off
)
SELECT
  'spin-off-mismatch' AS code, late.series, child.date, 1 + (ratio * child.close - lost) / before AS factor,
  {lost: figure(lost), day: ex_date, worth: figure(ratio * child.close), other: other,
    hint: hint('ratio', roughly(greatest(lost, 0) / child.close))} AS facts
FROM late
ASOF JOIN (FROM steps WHERE series IN (SELECT other FROM late)) AS child
  ON child.series = late.other AND late.ex_date <= child.date
WHERE apart(factor) > ln(1.2) AND child.date - ex_date <= 366
