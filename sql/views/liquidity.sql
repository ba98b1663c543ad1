-- One row per month-end and listed series. The placeholder stands for a column per liquidity measure.
WITH listed AS (
  SELECT
    result ->> 'month' AS month,
    (result ->> 'referenceDate')::DATE AS reference_date,
    version,
    unnest(result -> '$.series[*]') AS measured
  FROM stored
)
SELECT month, reference_date, version, measured ->> 'series' AS series, measured ->> 'type' AS type, {measures}
FROM listed
