-- One row per comparison that a step made of a candidate, and one for a verdict that needed none.
WITH listed AS (
  SELECT "index", result ->> 'review' AS review, unnest(result -> '$.candidates[*]') AS candidate FROM stored
),
judged AS (
  SELECT "index", review, candidate ->> 'series' AS series, candidate -> '$.verdicts[*]' AS verdicts FROM listed
),
steps AS (
  SELECT "index", review, series, generate_subscripts(verdicts, 1) AS step_number, unnest(verdicts) AS verdict
  FROM judged
),
compared AS (
  SELECT *, unnest(list_resize(verdict -> '$.checks[*]', greatest(1, json_array_length(verdict, 'checks')))) AS comparison
  FROM steps
)
SELECT
  "index",
  review,
  series,
  step_number::INTEGER AS step_number,
  verdict ->> 'step' AS step,
  (verdict ->> 'pass')::BOOLEAN AS step_passed,
  comparison ->> 'measure' AS measure,
  (comparison ->> 'value')::DECIMAL(38,12) AS value,
  comparison ->> 'test' AS test,
  (comparison ->> 'threshold')::DECIMAL(38,12) AS threshold,
  coalesce((comparison ->> 'buffer')::BOOLEAN, false) AS buffer,
  (comparison ->> 'pass')::BOOLEAN AS passed,
  verdict ->> 'note' AS note
FROM compared
