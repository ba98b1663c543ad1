-- One row per close that jumps with no event recorded. The way back from a jump is no second finding.
WITH judged AS (
  SELECT
    *,
    apart(factor) > ln(1.45) OR apart(factor / drift) > greatest(ln(1.2), 10 * deviation) AS jumps,
    apart(close / second_close) < apart(close / previous_close) / 4 AS returns
  FROM moves
),
plain AS (
  SELECT today.*, today.returns AND coalesce(eve.jumps, false) AS mends, eve.types IS NULL AS plain_eve
  FROM judged AS today
  LEFT JOIN judged AS eve ON eve.series = today.series AND eve.date = today.previous_date
  WHERE today.types IS NULL
)
SELECT
  CASE WHEN apart(factor) > ln(1.45) THEN 'possible-split' ELSE 'price-jump' END AS code,
  series, date, factor, NULL::DATE AS since,
  format('the close is {} times the one before: {}', roughly(factor), CASE
    WHEN power_of_ten(factor) NOT BETWEEN 0.05 AND 20
      THEN format('is it in another unit? {} would fit', figure(close / power_of_ten(factor)))
    WHEN apart(factor) > ln(1.45)
      THEN format('a split with a ratio of {} would fit, or a close near {}', roughly(1 / factor), figure(previous_close))
    ELSE format('is an event missing, or the close mistyped? One near {} would fit', figure(previous_close))
  END) AS detail
FROM plain
WHERE jumps AND NOT mends
UNION ALL
SELECT
  'price-spike', series, date, previous_close / second_close, previous_date,
  format('{} on {}, between {} and {}: was it mistyped?', figure(previous_close), previous_date, figure(second_close), figure(close))
FROM plain
WHERE returns AND plain_eve AND NOT jumps AND NOT mends AND apart(factor / drift) > 6 * deviation
