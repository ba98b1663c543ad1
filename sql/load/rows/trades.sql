-- One row per trade. A cross is flagged as one, or has the same broker on both sides.
-- A cancellation may leave out the trade's figures or negate them, so they are not read.
WITH flagged AS (
  SELECT * REPLACE (may_cancel() AND (coalesce(status = 'cancelled', false) OR coalesce(cancelled, false)) AS cancelled)
  FROM parsed
)
SELECT
  * REPLACE (
    coalesce(
      "cross",
      CASE WHEN may_have('buyer') AND upper(trim(buyer)) = upper(trim(seller)) THEN cell(buyer) IS NOT NULL END,
      false
    ) AS "cross",
    CASE WHEN NOT may_have('id') THEN NULL WHEN try_cast(id AS UBIGINT) IS NULL THEN cell(id) ELSE trim(id) END AS id,
    CASE WHEN may_cancel() AND cancelled THEN NULL ELSE price END AS price,
    CASE WHEN may_cancel() AND cancelled THEN NULL ELSE volume END AS volume,
    CASE
      WHEN may_cancel() AND cancelled THEN ragged IS NOT NULL OR date IS NULL OR series IS NULL ELSE unreadable
    END AS unreadable
  ),
  CASE
    WHEN may_cancel() AND cancelled THEN NULL
    WHEN price <= 0 THEN 'price: must be above zero'
    WHEN volume <= 0 THEN 'volume: must be above zero'
    WHEN volume % 1 <> 0 THEN 'volume: must be a whole number'
    WHEN (price >= 10000 OR volume >= 1000000) AND price::DOUBLE * volume::DOUBLE >= 1e13
      THEN 'price: makes the trade too large to calculate with'
  END AS fault
FROM flagged
