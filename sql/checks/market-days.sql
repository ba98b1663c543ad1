-- One row per day with rows of BMV-listed series. ADRs follow the US calendar, so they say nothing of it.
SELECT date, count(*) AS series_count, max(volume) > 0 AS traded, sum(hash(series, close, volume)) AS content
FROM facts
WHERE series NOT IN (SELECT series FROM securities WHERE type = 'adr')
GROUP BY date
