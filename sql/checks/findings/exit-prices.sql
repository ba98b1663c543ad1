-- One row per merger, delisting or removal at a price far from the last close. Zero is a write-off, but not in a merger.
-- needs: steps
-- needs: (SELECT price FROM events UNION ALL SELECT price FROM decisions) WHERE price IS NOT NULL
-- finds: exit-price (payment)
WITH exits AS MATERIALIZED (
  SELECT series, date, type, price, exchange FROM priced_events WHERE type IN ('merger', 'delisting')
  UNION
  SELECT series, date, 'removal', price::DOUBLE, 1 FROM decisions WHERE action = 'remove'
),
priced AS (
  SELECT e.*, s.close, price / s.close AS factor,
    (SELECT max(date) FROM market_days WHERE date < e.date) AS eve
  FROM exits AS e
  ASOF JOIN (FROM steps SEMI JOIN exits USING (series)) AS s ON s.series = e.series AND e.date > s.date
  WHERE (price > 0 OR (price = 0 AND type = 'merger')) AND e.date - s.date <= 366
)
SELECT
  'exit-price' AS code, series, date, factor, eve AS since,
  {type: type, price: figure(price), close: figure(close), hint: CASE
    WHEN exchange <> 1 AND apart(factor / exchange) < 0.4 THEN notice('hint.currency')
    WHEN price > 0 AND power_of_ten(factor) IS NOT NULL THEN hint('unit', price / power_of_ten(factor))
    ELSE notice('hint.per-share')
  END} AS facts
FROM priced
WHERE apart(factor) > ln(1.45) AND date - eve <= 5
