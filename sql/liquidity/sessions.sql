-- One row per series and day on which it traded, in any of the windows.
-- BMV series count on business days only; ADRs on any day their own market was open.
SELECT
  facts.* EXCLUDE (close),
  date_trunc('month', facts.date)::DATE AS month,
  securities.type = 'adr' AS is_adr
FROM facts
JOIN securities USING (series)
WHERE facts.volume > 0
  AND date_trunc('month', facts.date) IN (SELECT month FROM windows)
  AND (securities.type = 'adr' OR facts.date IN (SELECT date FROM business_days))
