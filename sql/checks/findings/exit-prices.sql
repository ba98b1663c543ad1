-- One row per merger, delisting or removal at a price far from the last close. Zero is a write-off, but not in a merger.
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
  format('the price of its {} is {}, against a last close of {}: {}', type, figure(price), figure(close), CASE
    WHEN exchange <> 1 AND apart(factor / exchange) < 0.4 THEN 'is its currency wrong?'
    WHEN price > 0 AND power_of_ten(factor) IS NOT NULL THEN format('is it in another unit? {} would fit', figure(price / power_of_ten(factor)))
    ELSE 'is it per share, and in the right currency?'
  END) AS detail
FROM priced
WHERE apart(factor) > ln(1.45) AND date - eve <= 5
