-- One row per reference month and series, with every measure.
SELECT strftime(reference, '%Y-%m') AS month, series, measures.* EXCLUDE (listing)
FROM listings
JOIN (
  FROM days_traded
  LEFT JOIN mdtv USING (listing)
  LEFT JOIN mtvr USING (listing)
  LEFT JOIN vwap USING (listing)
  LEFT JOIN traded_value USING (listing)
  LEFT JOIN turnover USING (listing)
  LEFT JOIN unknown_volumes USING (listing)
) AS measures USING (listing)
