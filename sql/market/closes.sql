-- One row per series and year: its closes, packed into text so that few values cross into JavaScript.
SELECT
  series,
  year(date)::INTEGER AS year,
  string_agg(date::VARCHAR, ',' ORDER BY date) AS dates,
  string_agg(close::VARCHAR, ',' ORDER BY date) AS closes,
  min(date) FILTER (volume > 0) AS first_traded
FROM facts
GROUP BY ALL
ORDER BY series, year
