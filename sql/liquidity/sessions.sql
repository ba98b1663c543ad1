-- One row per series and day on which it traded, in any of the windows.
-- BMV series count on business days only; ADRs on any day their own market was open.
WITH days AS (
  SELECT month, date, date IN (SELECT date FROM business_days) AS is_open
  FROM (
    SELECT month, month + unnest(range(day(last_day(month))))::INTEGER AS date
    FROM (SELECT DISTINCT month FROM windows)
  )
)

SELECT facts.* EXCLUDE (close), month, securities.type = 'adr' AS is_adr
FROM facts
JOIN days USING (date)
JOIN securities USING (series)
WHERE facts.volume > 0 AND (is_open OR is_adr)
