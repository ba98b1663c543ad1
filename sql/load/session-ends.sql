-- One row per BMV series and day with trades: the hour at which the session ended, in Mexico City.
-- The BMV closes with New York, which is 14:00 while only the United States is on summer time.
-- On such a day, a file in which more series stop after 14:20 than around 14:00 shows a session to 15:00.
WITH last_trades AS (
  SELECT date, series, max(last_time) AS time
  FROM counted_trades
  WHERE NOT cancelled AND series NOT IN (SELECT series FROM next_securities WHERE type = 'adr')
  GROUP BY date, series
),
days AS (
  SELECT
    date,
    CASE
      WHEN count_if(time > TIME '14:20') > count_if(time BETWEEN TIME '13:40' AND TIME '14:20') THEN 15
      ELSE hour(timezone('America/Mexico_City', timezone('America/New_York', date + TIME '16:00')))
    END AS last_hour
  FROM last_trades
  GROUP BY date
)
SELECT date, series, last_hour FROM last_trades JOIN days USING (date)
