-- One row per reference month and company: the 3-month MDTV of sql/liquidity/mdtv.sql, in doubles and with no other measure.
-- A simulation reads every month's, and whole month-ends would take it several times as long as the replay.
WITH codes AS (
  SELECT unnest(from_json($codes, '[{"company": "VARCHAR", "series": "VARCHAR", "first_day": "DATE", "last_day": "DATE"}]'), max_depth := 2)
),

days AS (
  SELECT company, month, is_adr, value::DOUBLE AS value, cross_value::DOUBLE AS crossed
  FROM sessions
  JOIN codes USING (series)
  WHERE date BETWEEN first_day AND last_day
)

SELECT
  strftime(reference, '%Y-%m ') || company AS name,
  median(days.value - CASE WHEN is_adr THEN 0 ELSE greatest(0, crossed - thresholds.value::DOUBLE * days.value) END) AS mdtv
FROM days
JOIN windows USING (month)
LEFT JOIN cross_thresholds AS thresholds USING (reference)
WHERE age < 3
GROUP BY reference, company
