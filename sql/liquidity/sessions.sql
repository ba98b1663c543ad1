-- One row per series and day on which it traded, from $first_day to $last_day.
-- BMV series count on business days only; ADRs on any day their own market was open.
SELECT
  facts.*,
  date_trunc('month', facts.date)::DATE AS month,
  securities.type = 'adr' AS is_adr
FROM facts
JOIN securities USING (series)
WHERE facts.volume > 0
  AND facts.date BETWEEN $first_day::DATE AND $last_day::DATE
  AND (securities.type = 'adr' OR facts.date IN (SELECT date FROM business_days))
