-- One row per reference month, series and day traded in the 12-month window,
-- with the crosses above the threshold taken off: adjusted = total - max(0, crossed - threshold x total).
SELECT
  windows.reference,
  stretches.series,
  sessions.date,
  windows.age,
  sessions.value,
  sessions.volume,
  sessions.value - greatest(0, sessions.cross_value - thresholds.value * sessions.value) AS adjusted_value,
  sessions.volume - greatest(0, sessions.cross_volume - thresholds.volume * sessions.volume) AS adjusted_volume,
  stretches.restated,
  stretches.floating
FROM sessions
JOIN windows USING (month)
JOIN stretches
  ON stretches.reference = windows.reference
  AND stretches.source = sessions.series
  AND sessions.date BETWEEN stretches.first_day AND stretches.last_day
LEFT JOIN cross_thresholds AS thresholds
  ON thresholds.reference = CASE WHEN NOT sessions.is_adr THEN windows.reference END
