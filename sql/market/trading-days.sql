-- One row per market, BMV or ADR: the days on which it has any row.
WITH days AS (
  SELECT DISTINCT securities.type = 'adr' AS is_adr, date
  FROM facts
  JOIN securities USING (series)
)

SELECT is_adr, string_agg(date::VARCHAR, ',' ORDER BY date) AS dates
FROM days
GROUP BY is_adr
