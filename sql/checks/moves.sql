-- One row per close that moves far or follows an event, with the close that its events imply.
WITH own AS MATERIALIZED (
  SELECT series, date, least(greatest(close / previous_close - 1, -0.1), 0.1) AS move
  FROM steps WHERE previous_close > 0
),
-- A series' daily standard deviation, from its mean move over the three months before.
noise AS (
  SELECT series, month + 1 AS month,
    CASE WHEN sum(days) OVER recent >= 10 THEN 1.25 * sum(moved) OVER recent / sum(days) OVER recent END AS deviation
  FROM (SELECT series, year(date) * 12 + month(date) AS month, count(*) AS days, sum(abs(move)) AS moved FROM own GROUP BY ALL)
  WINDOW recent AS (PARTITION BY series ORDER BY month RANGE 2 PRECEDING)
),
market AS (
  SELECT date, avg(move) AS drift FROM own GROUP BY date HAVING count(*) >= 5
),
event_days AS (
  SELECT DISTINCT series, date + unnest([0, 1, 2, 3]) AS date FROM priced_events
),
closer AS MATERIALIZED (
  FROM (
    FROM steps WHERE close / previous_close NOT BETWEEN 1 / 1.1 AND 1.1 OR date - previous_date > 4
    UNION
    FROM steps SEMI JOIN event_days USING (series, date)
  )
  WHERE date - previous_date <= 366 AND previous_close > 0
),
spun AS (
  SELECT e.series, e.date, e.other, e.ratio * child.close AS worth
  FROM priced_events AS e
  LEFT JOIN steps AS child ON child.series = e.other AND child.date = e.date
  WHERE e.type = 'spin_off'
),
with_events AS (
  SELECT
    s.series, s.date, s.close, s.previous_date, s.previous_close, s.second_close,
    list_sort(list(DISTINCT replace(e.type, '_', ' ')) FILTER (e.type IS NOT NULL)) AS types,
    coalesce(product(e.split), 1) AS split,
    coalesce(sum(e.amount) FILTER (e.type = 'dividend'), 0) AS dividends,
    coalesce(sum(e.amount) FILTER (e.type IN ('special_dividend', 'capital_return')), 0) AS payouts,
    max(e.exchange) FILTER (e.amount > 0) AS exchange,
    max(e.ratio) FILTER (e.type = 'rights') AS rights_ratio,
    max(e.price) FILTER (e.type = 'rights') AS rights_price,
    coalesce(sum(spun.worth), 0) AS spun_off,
    coalesce(bool_or(e.type = 'spin_off' AND spun.worth IS NULL), false) AS awaits_spin_off
  FROM closer AS s
  LEFT JOIN priced_events AS e ON e.series = s.series AND e.date > s.previous_date AND e.date <= s.date
    AND e.type NOT IN ('merger', 'delisting', 'conversion')
  LEFT JOIN spun ON e.type = 'spin_off' AND spun.series = e.series AND spun.date = e.date AND spun.other = e.other
  GROUP BY ALL
),
implied AS (
  SELECT
    *,
    previous_close / split - payouts AS before_rights,
    CASE WHEN rights_price < before_rights
      THEN (before_rights + rights_ratio * rights_price) / (1 + rights_ratio) ELSE before_rights END
      - spun_off - dividends AS implied
  FROM with_events
)
SELECT
  implied.*,
  -- What a holder seems to gain. It is 1 if the close moves as the events imply.
  (close + dividends + spun_off) / greatest(implied + dividends + spun_off, previous_close / 1e6) AS factor,
  1 + coalesce(drift, 0) AS drift,
  greatest(coalesce(deviation, 0.02), 0.01) * sqrt(greatest(1, (implied.date - previous_date) / 4)) AS deviation
FROM implied
LEFT JOIN market USING (date)
LEFT JOIN noise ON noise.series = implied.series AND noise.month = year(implied.date) * 12 + month(implied.date)
