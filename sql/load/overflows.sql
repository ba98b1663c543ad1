-- One row per series with figures that sql/liquidity cannot hold: a window's sum must stay below 1e14, and a
-- market value below 1e18. A window of twelve months lies within two calendar years.
WITH years AS (
  SELECT
    series,
    year(date) AS year,
    sum(value::DOUBLE) AS value,
    max(volume) AS volume,
    max(greatest(close::DOUBLE, value::DOUBLE / nullif(volume, 0))) AS price
  FROM days
  GROUP BY ALL
),
counts AS (
  SELECT series, max(shares) AS shares FROM shares GROUP BY series
),
-- Volumes and prices are restated for the splits of a window.
splits AS (
  SELECT series, year, product(greatest(factor, 1)) AS growth, product(least(factor, 1)) AS shrinkage
  FROM (
    SELECT series, unnest([year(date) - 1, year(date)]) AS year, ratio::DOUBLE + (type = 'stock_dividend')::INTEGER AS factor
    FROM events
    WHERE type IN ('split', 'stock_dividend', 'conversion')
  )
  GROUP BY ALL
),
judged AS (
  SELECT
    series,
    year,
    CASE
      WHEN value >= 4e13 THEN printf('its traded value in %d adds up to %.3g', year, value)
      WHEN price * shares >= 1e18 THEN printf('%d shares at %.6g a share in %d are worth %.3g', shares, price, year, price * shares)
      WHEN growth >= 1e6 OR shrinkage <= 1e-6 OR volume * growth >= 3e13
        THEN printf('its splits after days of %d restate them by a factor of %.3g', year, greatest(growth, 1 / shrinkage))
    END AS cause
  FROM years
  LEFT JOIN counts USING (series)
  LEFT JOIN splits USING (series, year)
)
SELECT series, arg_min(cause, year) AS cause FROM judged WHERE cause IS NOT NULL GROUP BY series ORDER BY series
