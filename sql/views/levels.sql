-- One row per index, currency and day.
WITH listed AS (
  SELECT "index", held, stale, unnest(result -> '$[*]') AS level FROM stored
)
SELECT
  "index",
  (level ->> 'date')::DATE AS date,
  level ->> 'currency' AS currency,
  (level ->> 'pr')::DECIMAL(38,12) AS pr,
  (level ->> 'tr')::DECIMAL(38,12) AS tr,
  (level ->> 'ntr')::DECIMAL(38,12) AS ntr,
  (level ->> 'suspect') IS NOT NULL AS suspect,
  held,
  stale,
  coalesce((level ->> 'checked')::BOOLEAN, false) AS checked,
  (level ->> 'gap')::DECIMAL(38,12) AS gap
FROM listed
