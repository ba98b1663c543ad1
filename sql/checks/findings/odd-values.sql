-- One row per series and day whose traded value is far from close x volume.
-- needs: steps
-- finds: odd-value (value)
SELECT 'odd-value' AS code, series, date
FROM steps
WHERE value NOT BETWEEN close * volume / 3 AND close * volume * 3
