-- One row per conversion whose new shares are worth far more or less than the old ones were.
-- needs: steps
-- needs: events WHERE type = 'conversion'
-- finds: conversion-mismatch (payment)
WITH conversions AS MATERIALIZED (
  FROM priced_events WHERE type = 'conversion'
),
closes AS MATERIALIZED (
  FROM steps WHERE series IN (SELECT unnest([series, other]) FROM conversions)
),
paired AS (
  SELECT c.series, c.other, c.date AS since, c.ratio, old.close AS old_close, new.date, new.close
  FROM conversions AS c
  ASOF JOIN closes AS old ON old.series = c.series AND c.date > old.date
  ASOF JOIN closes AS new ON new.series = c.other AND c.date <= new.date
  WHERE new.date - old.date <= 366
    AND (SELECT count(DISTINCT currency) FROM securities WHERE series IN (c.series, c.other)) <= 1
),
-- The day's other events may be filed under either code, and those of the old one are per old share.
valued AS (
  SELECT
    p.series, p.other, p.since, p.date, p.ratio, p.old_close, p.close,
    (p.close * p.ratio + coalesce(sum(e.amount * CASE WHEN e.series = p.other THEN p.ratio ELSE 1 END), 0))
      * coalesce(product(DISTINCT e.split), 1) / p.old_close AS factor,
    count(*) FILTER (e.type IN ('spin_off', 'rights')) > 0 AS diluted
  FROM paired AS p
  LEFT JOIN priced_events AS e ON e.series IN (p.series, p.other) AND e.date BETWEEN p.since AND p.date
  GROUP BY p.series, p.other, p.since, p.date, p.ratio, p.old_close, p.close
)
SELECT
  'conversion-mismatch' AS code, other AS series, date, factor,
  {other: valued.series, previous: figure(old_close), ratio: figure(ratio), close: figure(close),
    hint: hint(CASE WHEN ratio <> 1 AND apart(factor / ratio / ratio) < 0.2 THEN 'inverted-ratio' ELSE 'ratio' END, roughly(ratio / factor))} AS facts
FROM valued
WHERE factor NOT BETWEEN CASE WHEN diluted THEN 0.2 ELSE 1 / 1.2 END AND 1.2
