-- One row per stretch and month of its listing's window. Most months are `plain`: they have one share count, no later
-- split and no crosses above any threshold, so they count as they were traded and their days need no second look.
-- That takes about a tenth off the IPC's replay.
WITH pieces AS (
  SELECT stretches.*, month, age, count(*) OVER (PARTITION BY listing, age) AS stretches_in_month
  FROM stretches
  JOIN windows USING (reference)
  WHERE month BETWEEN date_trunc('month', first_day)::DATE AND last_day
)

SELECT
  pieces.* EXCLUDE (stretches_in_month),
  stretches_in_month = 1 AND restated = 1 AND NOT may_lose_crosses
    AND first_day <= first_traded AND last_traded <= last_day AS plain
FROM pieces
JOIN series_months USING (source, month)
