-- One row per share count that the count before it and the events between them do not explain.
-- needs: shares GROUP BY series HAVING count(*) > 1
-- finds: share-jump (count)
WITH counts AS MATERIALIZED (
  SELECT series, date, shares::DOUBLE AS shares,
    lag(date) OVER rows AS previous_date, lag(shares::DOUBLE) OVER rows AS previous
  FROM shares
  WINDOW rows AS (PARTITION BY series ORDER BY date)
),
-- Shares that another series' holders were paid in, at that series' last count.
received AS (
  SELECT e.other AS series, e.date, e.ratio * c.shares AS shares
  FROM priced_events AS e
  ASOF JOIN counts AS c ON c.series = e.series AND e.date >= c.date
  WHERE e.type IN ('conversion', 'spin_off')
),
carried AS (
  SELECT
    c.series, c.date, c.shares, c.previous_date,
    coalesce(product(e.split), 1) AS split,
    c.previous * coalesce(product(e.split), 1) AS least,
    -- Rights may or may not be taken up.
    (c.previous + coalesce((SELECT sum(r.shares) FROM received AS r
      WHERE r.series = c.series AND r.date >= c.previous_date AND r.date <= c.date), 0))
      * coalesce(product(CASE e.type WHEN 'rights' THEN 1 + e.ratio ELSE e.split END), 1) AS most,
    max(e.date) FILTER (e.split <> 1) AS split_date
  FROM counts AS c
  LEFT JOIN priced_events AS e ON e.series = c.series AND e.date > c.previous_date AND e.date <= c.date
  WHERE c.previous > 0
  GROUP BY c.series, c.date, c.shares, c.previous, c.previous_date
),
judged AS (
  SELECT
    *,
    least(greatest(shares, least), most) AS fit,
    shares / fit AS factor,
    split <> 1 AND apart(factor * split) < apart(split) / 10 AND apart(split) > 0.02 AS late,
    (SELECT min(e.date) FROM priced_events AS e
      WHERE e.series = carried.series AND e.date > carried.date AND e.date <= carried.date + 60
        AND apart(shares / least / CASE e.type WHEN 'rights' THEN 1 + e.ratio ELSE e.split END) < apart(shares / least) / 10
        AND apart(shares / least) > 0.02) AS early_for
  FROM carried
)
SELECT
  'share-jump' AS code, series, date, factor,
  {shares: figure(shares), ratio: roughly(factor),
    basis: notice(CASE WHEN split <> 1 THEN 'share-jump.split-count' ELSE 'share-jump.count' END), hint: CASE
    WHEN early_for IS NOT NULL THEN notice('hint.early-count', {day: early_for})
    WHEN late THEN notice('hint.late-count', {day: split_date})
    WHEN power_of_ten(factor) IN (1000, 0.001) THEN notice('hint.thousands')
    WHEN power_of_ten(factor) IN (1e6, 1e-6) THEN notice('hint.millions')
    WHEN power_of_ten(factor) IS NOT NULL THEN notice('hint.digit')
    ELSE notice('hint.event')
  END, fit: figure(CASE WHEN late OR early_for IS NOT NULL THEN fit ELSE coalesce(shares / power_of_ten(factor), fit) END)} AS facts
FROM judged
-- A row that undoes the one before is its correction.
QUALIFY (apart(factor) > ln(1.45) OR late OR early_for IS NOT NULL)
  AND coalesce(apart(factor * lag(factor) OVER (PARTITION BY series ORDER BY date)) > apart(factor) / 4, true)
