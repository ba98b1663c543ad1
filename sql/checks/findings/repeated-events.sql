-- One row per payment or share issue that repeats another of the fortnight before, under any type.
-- needs: steps
-- needs: events
-- finds: repeated-event (payment)
WITH issues AS (
  SELECT series, date, type, amount IS NOT NULL AS in_cash, coalesce(amount, ratio) AS size, split
  FROM priced_events
  WHERE type IN ('dividend', 'special_dividend', 'capital_return', 'stock_dividend', 'rights') AND size > 0
),
repeats AS MATERIALIZED (
  SELECT later.*, earlier.date AS earlier_date, earlier.type AS earlier_type
  FROM issues AS later
  JOIN issues AS earlier ON earlier.series = later.series AND earlier.in_cash = later.in_cash
    AND earlier.date >= later.date - 14 AND (earlier.date, earlier.type) < (later.date, later.type)
    AND apart(earlier.size / later.size) < 0.005
)
SELECT
  'repeated-event' AS code, r.series, r.date,
  CASE WHEN in_cash THEN 1 + size / close ELSE 1 + size END AS factor,
  {type: replace(type, '_', ' '), size: figure(size), earlierType: replace(earlier_type, '_', ' '), day: earlier_date} AS facts
FROM repeats AS r
ASOF JOIN (FROM steps SEMI JOIN repeats USING (series)) AS s ON s.series = r.series AND r.date > s.date
WHERE r.date - s.date <= 366
