-- One row per day on which the whole market's data looks wrong.
-- needs: steps
-- finds: missing-day (nothing), holiday-trading (nothing), no-volume-day (nothing), repeated-day (stale)
WITH days AS (
  SELECT
    date,
    market_days.date IS NOT NULL AS has_rows,
    business_days.date IS NOT NULL AS is_open,
    traded,
    series_count >= 5 AND content = lag(content) OVER (ORDER BY date) AS repeats
  FROM market_days
  FULL JOIN business_days USING (date)
)
SELECT
  CASE
    WHEN NOT has_rows THEN 'missing-day'
    WHEN NOT is_open THEN CASE WHEN traded THEN 'holiday-trading' END
    WHEN NOT traded THEN 'no-volume-day'
    WHEN repeats THEN 'repeated-day'
  END AS code,
  date
FROM days
WHERE code IS NOT NULL
