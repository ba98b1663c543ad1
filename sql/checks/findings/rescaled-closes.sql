-- One row per seam where a reload changed a series' stored closes by one factor, but not those before or after them.
-- A seam that the version before had stays until the closes on its two sides agree.
-- needs: earlier_facts
-- finds: rescaled (close)
WITH changed AS MATERIALIZED (
  SELECT series, min(date) AS first, max(date) AS last, median(steps.close / earlier.close::DOUBLE) AS scale
  FROM steps JOIN earlier_facts AS earlier USING (series, date)
  WHERE apart(steps.close / earlier.close::DOUBLE) > 0.002
  GROUP BY series
  HAVING count(*) >= 2 AND max(steps.close / earlier.close::DOUBLE) / min(steps.close / earlier.close::DOUBLE) < 1.01
),
edges AS (
  SELECT s.series, s.date, s.close / s.previous_close AS move, scale, last,
    CASE WHEN s.date = first THEN scale ELSE 1 / scale END AS factor
  FROM changed JOIN steps AS s ON s.series = changed.series AND (s.date = first OR s.previous_date = last)
  SEMI JOIN earlier_facts AS earlier ON earlier.series = s.series AND earlier.date = s.date
)
SELECT
  'rescaled' AS code, series, date, factor,
  to_json({scale: figure(format('{:.4g}', scale)::DOUBLE),
    side: notice(CASE WHEN factor = scale THEN 'rescaled.before' ELSE 'rescaled.after' END)}) AS facts
FROM edges
-- A reload that closes a gap is a correction. A vendor rescales for a new event, so its file goes on past the change.
WHERE apart(move) > apart(move / factor) AND EXISTS (FROM steps WHERE steps.series = edges.series AND steps.date > edges.last)
  AND NOT EXISTS (FROM moves WHERE moves.series = edges.series AND moves.date = edges.date AND types IS NOT NULL AND apart(moves.factor) < apart(edges.factor) / 2)
UNION ALL
SELECT 'rescaled', seams.series, seams.date, seams.factor, seams.facts
FROM (FROM earlier_findings WHERE code = 'rescaled') AS seams
JOIN steps AS s USING (series, date)
JOIN earlier_facts AS was USING (series, date)
JOIN earlier_facts AS eve ON eve.series = s.series AND eve.date = s.previous_date
WHERE apart(s.close / s.previous_close / (was.close::DOUBLE / eve.close::DOUBLE)) < apart(seams.factor) / 2
