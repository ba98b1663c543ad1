-- One row per finding of the data version before, and day on which it shows.
CREATE OR REPLACE TABLE earlier_findings AS
SELECT found.code, found.series, unnest(found.dates) AS date, found.factor, found.facts
FROM (SELECT unnest(from_json($findings,
  '[{"code": "VARCHAR", "series": "VARCHAR", "dates": ["DATE"], "factor": "DOUBLE", "facts": "JSON"}]')) AS found)
