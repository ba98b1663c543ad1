-- One row per official list in which members were swapped although no review fell since the list before.
-- needs: constituents
-- finds: late-review (calendar)
WITH lists AS (
  SELECT "index", date, lag(date) OVER days AS previous_date, members, lag(members) OVER days AS previous_members
  FROM (SELECT "index", date, list(series) AS members FROM constituents GROUP BY ALL)
  WINDOW days AS (PARTITION BY "index" ORDER BY date)
),
between_reviews AS (
  FROM lists
  WHERE previous_date IS NOT NULL
    AND "index" IN (SELECT "index" FROM review_days)
    AND NOT EXISTS (
      FROM review_days AS r WHERE r."index" = lists."index" AND r.date BETWEEN lists.previous_date AND lists.date)
),
changes AS (
  SELECT "index", date, previous_date, 'in' AS way, unnest(list_filter(members, lambda s: s NOT IN previous_members)) AS series
  FROM between_reviews
  UNION ALL
  SELECT "index", date, previous_date, 'out', unnest(list_filter(previous_members, lambda s: s NOT IN members))
  FROM between_reviews
),
causes AS (
  SELECT date, unnest([series, other]) AS series FROM events WHERE type IN ('merger', 'delisting', 'conversion', 'spin_off')
  UNION ALL
  SELECT date, series FROM decisions WHERE action <> 'move'
),
unexplained AS (
  FROM changes AS c
  WHERE NOT EXISTS (FROM causes WHERE causes.series = c.series AND causes.date BETWEEN c.previous_date AND c.date)
    -- KOFL giving way to KOFUBL is a change of series, not of member.
    AND NOT EXISTS (
      FROM changes AS o
      WHERE o."index" = c."index" AND o.date = c.date AND o.way <> c.way AND left(o.series, 3) = left(c.series, 3)
        AND (SELECT count(*) FROM changes AS n WHERE n."index" = c."index" AND n.date = c.date) = 2)
)
SELECT
  'late-review' AS code,
  "index",
  date,
  {entering: string_agg(series, ', ' ORDER BY series) FILTER (way = 'in'),
    leaving: string_agg(series, ', ' ORDER BY series) FILTER (way = 'out'),
    review: coalesce(
      (SELECT max(review) FROM review_days AS r WHERE r."index" = unexplained."index" AND r.date < unexplained.date), 'last')
  } AS facts
FROM unexplained
GROUP BY "index", date
HAVING count(DISTINCT way) = 2
