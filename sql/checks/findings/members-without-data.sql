-- One row per official member and list: it is not in securities, or has no rows in a month in which others do.
-- needs: constituents
-- finds: member-without-data (unpriced)
WITH lists AS (
  SELECT DISTINCT date FROM constituents
),
recent_days AS (
  SELECT date AS list_date, date - unnest(range(31))::INTEGER AS date FROM lists
),
with_data AS (
  SELECT DISTINCT list_date AS date, series FROM recent_days JOIN facts USING (date)
)
SELECT 'member-without-data' AS code, series, "index", date
FROM constituents
WHERE EXISTS (FROM securities) AND (
  series NOT IN (SELECT series FROM securities)
  OR (date IN (SELECT date FROM with_data)
    AND NOT EXISTS (FROM with_data AS w WHERE w.date = constituents.date AND w.series = constituents.series)))
