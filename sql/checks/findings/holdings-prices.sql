-- One row per series and holdings file whose price is more than 3% from that day's close.
-- needs: steps
-- needs: constituents
-- finds: close-off-holdings (scale)
SELECT DISTINCT
  'close-off-holdings' AS code, series, date, round(close / price::DOUBLE, 2) AS factor,
  {ratio: figure(factor)} AS facts
FROM constituents JOIN steps USING (series, date)
WHERE price > 0 AND apart(close / price::DOUBLE) > 0.03 + 0.005 / price::DOUBLE
  AND series NOT IN (SELECT series FROM securities WHERE currency <> 'MXN')
