-- One row per statement, score, interest rate or official level that is out of all proportion to the one before.
-- needs: (SELECT 1 FROM fundamentals UNION ALL SELECT 1 FROM sustainability UNION ALL SELECT 1 FROM bursatilidad UNION ALL SELECT 1 FROM rates UNION ALL SELECT 1 FROM official_levels)
-- finds: statement-jump (statements), score-jump (scores), rate-jump (rates), level-jump (start)
WITH figures AS (
  SELECT 'statement-jump' AS code, series, NULL AS "index", date, period::VARCHAR AS place, replace(item, '_', ' ') AS name, value, 50 AS most
  FROM (UNPIVOT (SELECT issuer, date, period, sales, total_assets, equity FROM fundamentals) ON sales, total_assets, equity INTO NAME item VALUE value)
  JOIN securities USING (issuer)
  UNION ALL
  SELECT 'score-jump', series, NULL, date, '', 'sustainability score', score, 5 FROM sustainability JOIN securities USING (issuer)
  UNION ALL
  SELECT 'score-jump', series, NULL, (month || '-01')::DATE, '', 'Bursatilidad score', score, 5 FROM bursatilidad
  UNION ALL
  SELECT 'rate-jump', NULL, NULL, date, '', 'rate', rate, 5 FROM rates
  UNION ALL
  SELECT 'level-jump', NULL, "index", date, '', variant || ' level in ' || currency, level, 3 FROM official_levels
),
compared AS (
  SELECT *, lag(value::DOUBLE) OVER rows AS previous, lag(value::DOUBLE, 2) OVER rows AS second, value::DOUBLE / previous AS factor
  FROM figures WHERE value > 0
  WINDOW rows AS (PARTITION BY code, series, "index", name ORDER BY date, place)
)
SELECT
  code, series, "index", date, factor,
  {item: name, value: figure(value::DOUBLE), previous: figure(previous),
    fit: figure(coalesce(value::DOUBLE / power_of_ten(factor), previous))} AS facts
FROM compared
WHERE previous IS NOT NULL AND apart(factor) > ln(most) AND (second IS NULL OR apart(value::DOUBLE / second) > apart(factor) / 4)
