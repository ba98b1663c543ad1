-- One row per series and day. A lone cross volume or cross value is completed at the day's average price.
-- A file with values but no volumes gives the shares that each value buys at the close.
WITH counted AS (
  SELECT * REPLACE (CASE WHEN may_have('volume') THEN volume ELSE try(greatest(round(value / close), sign(value))::DECIMAL(18,6)) END AS volume)
  FROM parsed
),
valued AS (
  SELECT *, coalesce(value, close::DECIMAL(20,8) * volume::DECIMAL(18,0)) AS total
  FROM counted
)
SELECT
  * REPLACE (
    total AS value,
    CASE
      WHEN cross_volume IS NOT NULL THEN cross_volume
      WHEN cross_value > 0 AND total > 0 THEN try((
        (2 * (cross_value::DECIMAL(38,8) * 100000000)::HUGEINT * volume::HUGEINT + (total * 100000000)::HUGEINT)
          // (2 * (total * 100000000)::HUGEINT))::DECIMAL(18,6))
      ELSE 0
    END AS cross_volume,
    CASE
      WHEN cross_value IS NOT NULL THEN cross_value
      WHEN cross_volume > 0 THEN try_cast(share_of(total, cross_volume, volume) AS DECIMAL(28,8))
      ELSE 0
    END AS cross_value
  ),
  CASE
    WHEN close <= 0 THEN 'close: must be above zero'
    WHEN volume < 0 THEN 'volume: must not be negative'
    WHEN volume % 1 <> 0 THEN 'volume: must be a whole number'
    WHEN volume IS NULL AND value IS NOT NULL THEN 'volume: is empty, but the day has a traded value'
    WHEN value < 0 THEN 'value: must not be negative'
    WHEN total >= 10000000000000 THEN if(value IS NULL, 'volume: times the close ', 'value: ') || 'is too large to calculate with'
    WHEN cross_volume < 0 THEN 'cross_volume: must not be negative'
    WHEN cross_volume % 1 <> 0 THEN 'cross_volume: must be a whole number'
    WHEN cross_volume > volume THEN 'cross_volume: is above the day''s total volume'
    WHEN cross_value < 0 THEN 'cross_value: must not be negative'
    WHEN cross_value > total THEN 'cross_value: is above the day''s total value'
  END AS fault
FROM valued
