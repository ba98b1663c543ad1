-- One row per index and review.
SELECT
  "index",
  result ->> 'review' AS review,
  result ->> 'kind' AS kind,
  version,
  data_version,
  (result ->> 'referenceDate')::DATE AS reference_date,
  (result ->> 'priceDate')::DATE AS price_date,
  (result ->> 'proFormaDate')::DATE AS pro_forma_date,
  (result ->> 'effectiveDate')::DATE AS effective_date,
  json_array_length(result, 'members')::INTEGER AS member_count,
  result ->> '$.added[*]' AS added,
  result ->> '$.removed[*]' AS removed,
  result ->> '$.rules.source' AS rules,
  result ->> '$.warnings[*]' AS warnings,
  suspect,
  held,
  stale
FROM stored
