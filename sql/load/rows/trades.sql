-- One row per trade. A cross is flagged as one, or has the same broker on both sides.
SELECT
  * REPLACE (
    coalesce(
      "cross",
      CASE WHEN upper(trim(buyer)) = upper(trim(seller)) THEN cell(buyer) IS NOT NULL END,
      false
    ) AS "cross"
  ),
  CASE
    WHEN price <= 0 THEN 'price: must be above zero'
    WHEN volume <= 0 THEN 'volume: must be above zero'
    WHEN volume % 1 <> 0 THEN 'volume: must be a whole number'
    WHEN price > 10000 AND price::DOUBLE * volume::DOUBLE > 1e15 THEN 'price: makes the trade too large to be real'
  END AS fault
FROM parsed
