-- One row per series whose first share count, which has none before it to go by, does not fit its trading.
-- It is judged on the series' first ten traded days with a count, and against the others' size on the tenth.
-- needs: steps WHERE fourth_close IS NOT NULL
-- needs: shares
-- finds: implausible-count (count)
WITH firsts AS (
  SELECT series, min(date) AS counted, arg_min(shares::DOUBLE, date) AS shares, arg_min(float::DOUBLE, date) AS float
  FROM shares SEMI JOIN (FROM securities WHERE type <> 'adr') USING (series)
  GROUP BY series
),
starts AS (
  SELECT series, min(date) AS start FROM steps JOIN firsts USING (series) WHERE date >= counted AND volume > 0 GROUP BY series
),
opening AS MATERIALIZED (
  SELECT series, counted, shares, float, max(date) AS date, median(volume) / shares AS turnover, median(close) * shares AS cap
  FROM (
    FROM steps JOIN starts USING (series) WHERE date BETWEEN start AND start + 30 AND volume > 0
    QUALIFY row_number() OVER (PARTITION BY series ORDER BY date) <= 10
  )
  JOIN firsts USING (series)
  GROUP BY series, counted, shares, float HAVING count(*) = 10 AND shares > 0
),
peers AS (
  SELECT one.series, count(*) AS others, median(other.turnover) AS usual, max(other.cap) AS largest
  FROM opening AS one JOIN opening AS other ON other.series <> one.series AND other.date BETWEEN one.date - 30 AND one.date
  GROUP BY one.series
)
SELECT
  'implausible-count' AS code, series, date,
  CASE WHEN turnover > usual THEN 0.001 WHEN turnover < usual / 100 THEN 1000 END AS factor,
  {misfit: CASE
    WHEN factor < 1 THEN notice('implausible-count.small', {shares: figure(shares), day: counted, percent: roughly(100 * turnover)})
    ELSE notice('implausible-count.large', {shares: figure(shares), day: counted, ratio: roughly(cap / largest)})
  END, hint: hint('unit', shares / factor)} AS facts
FROM opening JOIN peers USING (series)
WHERE others >= 4 AND (turnover > greatest(0.2, 100 * usual) OR (turnover < usual / 100 AND cap > 3 * largest))
UNION ALL
SELECT
  'implausible-count', series, date, 0.01,
  {misfit: notice('implausible-count.float', {float: figure(float), day: counted, percent: roughly(100 * turnover / float)}),
    hint: hint('percent-twice', 100 * float)}
FROM opening
WHERE float > 0 AND float <= 0.01 AND turnover / float > 0.05
