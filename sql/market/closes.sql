-- One row per series and year: its closes in no set order, packed into one text so that few values cross into JavaScript.
-- Each is the month and day, then the close in hundred-millionths and a comma: "031512345000000," is 123.45 on 15 March.
SELECT
  series,
  year(date)::INTEGER AS year,
  string_agg(strftime(date, '%m%d') || replace(close::VARCHAR, '.', '') || ',', '') AS closes,
  min(date) FILTER (volume IS DISTINCT FROM 0) AS first_traded
FROM facts
GROUP BY ALL
ORDER BY series, year
