-- One row per day without volume in a series that normally trades every day.
-- Thin series are idle now and then, so suspicion starts only with an idle day after a year without one,
-- or with the fifth in a row after a month without one. It then lasts 90 days.
-- needs: steps WHERE fourth_close IS NOT NULL
-- finds: no-volume-run (idle)
WITH sessions AS (
  SELECT date, row_number() OVER (ORDER BY date) AS n
  FROM market_days SEMI JOIN business_days USING (date)
  WHERE traded
),
traded AS (
  SELECT series, n
  FROM facts JOIN sessions USING (date)
  WHERE volume IS DISTINCT FROM 0 AND series NOT IN (SELECT series FROM securities WHERE type = 'adr')
),
-- Nearly every series trades in one unbroken streak, which is cheap to see.
spans AS (
  SELECT series, min(n) AS first, max(n) AS last, count(*) = max(n) - min(n) + 1 AS unbroken FROM traded GROUP BY series
),
streaks AS (
  SELECT series, first, last FROM spans WHERE unbroken
  UNION ALL
  SELECT series, min(n), max(n)
  FROM (
    SELECT series, n, n - row_number() OVER (PARTITION BY series ORDER BY n) AS streak
    FROM traded SEMI JOIN (FROM spans WHERE NOT unbroken) USING (series)
  )
  GROUP BY series, streak
),
gaps AS (
  SELECT
    series,
    last - first + 1 AS streak_length,
    last + 1 AS first_idle,
    lead(first, 1, (SELECT max(n) + 1 FROM sessions)) OVER (PARTITION BY series ORDER BY first) - 1 AS last_idle
  FROM streaks
),
idle AS (
  SELECT series, date, streak_length, n - first_idle + 1 AS nth
  FROM (SELECT *, unnest(range(first_idle, least(last_idle + 1, first_idle + 70))) AS n FROM gaps)
  JOIN sessions USING (n)
),
unexplained AS (
  FROM idle
  WHERE NOT EXISTS (
      FROM suspensions AS s WHERE s.series = idle.series AND idle.date BETWEEN s."from" AND coalesce(s."to", idle.date))
    AND NOT EXISTS (
      FROM events AS e
      WHERE e.series = idle.series AND e.type IN ('merger', 'delisting', 'conversion') AND e.date <= idle.date)
)
SELECT 'no-volume-run' AS code, series, date
FROM unexplained
QUALIFY bool_or((nth = 1 AND streak_length >= 245) OR (nth = 5 AND streak_length >= 20))
  OVER (PARTITION BY series ORDER BY date RANGE INTERVAL 90 DAYS PRECEDING)
