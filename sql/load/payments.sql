-- One row per event of a file, with the payments of one type, day and currency added up.
-- A payment that is repeated exactly counts once. `part` tells apart the sums that a day is left with.
WITH paid AS (
  SELECT *, type IN ('dividend', 'special_dividend', 'capital_return') AS is_cash FROM spelt_events
),
sums AS (
  SELECT
    file, date, series, type, currency, regular,
    min(line) AS line,
    sum(DISTINCT amount)::DECIMAL(24,12) AS amount,
    max(ratio) AS ratio,
    max(price) AS price,
    max(other) AS other,
    count(DISTINCT amount) AS payments,
    count(*) - count(DISTINCT amount) AS repeats
  FROM paid
  WHERE is_cash
  GROUP BY file, date, series, type, currency, regular
)
SELECT *, row_number() OVER (PARTITION BY file, date, series, type ORDER BY currency, regular) AS part FROM sums
UNION ALL BY NAME
SELECT * EXCLUDE (is_cash), 1 AS part FROM paid WHERE NOT is_cash
