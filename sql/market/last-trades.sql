-- One row per series: the last day on which it traded, taking a close of unknown volume as a trade.
SELECT series, max(date) AS day
FROM facts
WHERE volume IS DISTINCT FROM 0
GROUP BY series
