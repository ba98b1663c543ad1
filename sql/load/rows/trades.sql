-- One row per trade. A cross is flagged as one, or has the same broker on both sides.
-- A cancellation may leave out the trade's figures or negate them, so they are not read.
WITH flagged AS (
  SELECT * REPLACE (coalesce(status = 'cancelled', false) OR coalesce(cancelled, false) AS cancelled)
  FROM parsed
)
SELECT
  * REPLACE (
    coalesce(
      "cross",
      CASE WHEN upper(trim(buyer)) = upper(trim(seller)) THEN cell(buyer) IS NOT NULL END,
      false
    ) AS "cross",
    CASE WHEN try_cast(id AS UBIGINT) IS NULL THEN cell(id) ELSE trim(id) END AS id,
    CASE WHEN NOT cancelled THEN price END AS price,
    CASE WHEN NOT cancelled THEN volume END AS volume,
    CASE WHEN cancelled THEN ragged IS NOT NULL OR date IS NULL OR series IS NULL ELSE unreadable END AS unreadable
  ),
  CASE
    WHEN cancelled THEN NULL
    WHEN price <= 0 THEN 'price: must be above zero'
    WHEN volume <= 0 THEN 'volume: must be above zero'
    WHEN volume % 1 <> 0 THEN 'volume: must be a whole number'
    WHEN price::DOUBLE * volume::DOUBLE >= 1e13 THEN 'price: makes the trade too large to calculate with'
  END AS fault
FROM flagged
