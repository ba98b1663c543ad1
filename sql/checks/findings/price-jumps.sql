-- One row per close that jumps with no event recorded. The way back from a jump is no second finding.
-- needs: steps WHERE close / previous_close NOT BETWEEN 1 / 1.1 AND 1.1
-- finds: possible-split (jump), price-jump (jump), price-spike (spike)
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
  to_json({ratio: roughly(factor), hint: CASE
    WHEN power_of_ten(factor) NOT BETWEEN 0.05 AND 20 THEN hint('unit', close / power_of_ten(factor))
    WHEN apart(factor) > ln(1.45) THEN notice('hint.split', {fit: roughly(1 / factor), near: figure(previous_close)})
    ELSE hint('event-or-close', previous_close)
  END}) AS facts
FROM plain
WHERE jumps AND NOT mends
UNION ALL
SELECT
  'price-spike', series, date, previous_close / second_close, previous_date,
  to_json({close: figure(previous_close), day: previous_date, previous: figure(second_close), next: figure(close)})
FROM plain
WHERE returns AND plain_eve AND NOT jumps AND NOT mends AND apart(factor / drift) > 6 * deviation
