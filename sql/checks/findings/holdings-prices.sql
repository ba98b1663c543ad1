-- One row per series and holdings file whose price is more than 3% from that day's close.
SELECT DISTINCT
  'close-off-holdings' AS code, series, date, round(close / price::DOUBLE, 2) AS factor,
  format('the close is about {} times that price: are the closes adjusted for a later event, or of another series?', figure(factor)) AS detail
FROM constituents JOIN steps USING (series, date)
WHERE price > 0 AND apart(close / price::DOUBLE) > 0.03 + 0.005 / price::DOUBLE
  AND series NOT IN (SELECT series FROM securities WHERE currency <> 'MXN')
