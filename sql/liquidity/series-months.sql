-- One row per code and month in which it traded, with all its crosses. Every window that holds the month shares it.
WITH lowest AS (
  SELECT min(value) AS value_limit, min(volume) AS volume_limit FROM cross_thresholds
)

SELECT
  series AS source,
  month,
  min(date) AS first_traded,
  max(date) AS last_traded,
  count(*) AS days_traded,
  exact_median(value) AS median_value,
  exact_median(volume) AS median_volume,
  sum(value) AS value,
  sum(volume) AS volume,
  bool_or(NOT is_adr AND (cross_value > value_limit * value OR cross_volume > volume_limit * volume)) IS TRUE AS may_lose_crosses
FROM sessions, lowest
GROUP BY series, month
