-- One row per event that is not cancelled, with its amount and price in the series' currency.
WITH events_in_force AS (
  FROM events AS e
  WHERE type <> 'dividend_cancelled' AND NOT (
    (type IN ('dividend', 'special_dividend') OR regular)
    AND EXISTS (FROM events AS c WHERE c.type = 'dividend_cancelled' AND c.series = e.series AND c.date = e.date))
),
converted AS (
  SELECT
    e.*,
    coalesce(CASE
      WHEN e.currency = 'USD' AND s.currency = 'MXN' THEN fx.rate::DOUBLE
      WHEN e.currency = 'MXN' AND s.currency = 'USD' THEN 1 / fx.rate::DOUBLE
    END, 1) AS exchange
  FROM events_in_force AS e
  ASOF LEFT JOIN fx ON e.date >= fx.date
  LEFT JOIN securities AS s USING (series)
)
SELECT
  date, series, type, other, exchange,
  ratio::DOUBLE AS ratio,
  amount::DOUBLE * exchange AS amount,
  price::DOUBLE * exchange AS price,
  CASE type WHEN 'split' THEN ratio::DOUBLE WHEN 'stock_dividend' THEN 1 + ratio::DOUBLE ELSE 1 END AS split
FROM converted
