-- One row per day: pesos per dollar.
SELECT
  *,
  CASE
    WHEN rate <= 0 THEN 'rate: must be above zero'
    WHEN fixing <= 0 THEN 'fixing: must be above zero'
    WHEN rate < 1 THEN 'rate: looks like dollars per peso; give pesos per dollar'
    WHEN rate >= 1e6 THEN 'rate: is too large to calculate with'
    WHEN fixing >= 1e6 THEN 'fixing: is too large to calculate with'
  END AS fault
FROM parsed
