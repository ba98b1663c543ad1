-- One row per listing: the median traded value ratio.
-- A month's ratio is its median daily value x days traded / FMC on its last business day.
-- A window's is the mean from the listing month on. The IPC annualises it and CompMx does not.
WITH listed_months AS (
  SELECT listing, ahead, unnest(fmc) AS fmc, generate_subscripts(fmc, 1) - 1 AS age
  FROM listings
),

ratios AS (
  SELECT
    listing,
    age,
    CASE WHEN days_traded IS NULL THEN 0 WHEN age < 6 THEN over_digits(median_value * days_traded, fmc) END AS adjusted,
    CASE WHEN days_traded IS NULL THEN 0 ELSE over_digits(raw_median_value * days_traded, fmc) END AS raw
  FROM listed_months
  LEFT JOIN adjusted_months USING (listing, age)
  WHERE age >= ahead
),

-- A month that traded without a known FMC leaves every window that holds it unmeasured.
totals AS (
  SELECT
    listing,
    coalesce(min(age) FILTER (raw IS NULL), 12) AS known_months,
    count(*) FILTER (age < 3) AS months_3,
    count(*) FILTER (age < 6) AS months_6,
    count(*) AS months,
    sum(adjusted) FILTER (age < 3) AS adjusted_3,
    sum(adjusted) FILTER (age < 6) AS adjusted_6,
    sum(raw) FILTER (age < 3) AS raw_3,
    sum(raw) AS raw_12
  FROM ratios
  GROUP BY listing
)

SELECT
  listing,
  CASE WHEN known_months >= 3 THEN published(quotient(adjusted_3 * 12, months_3)) END AS mtvr3m,
  CASE WHEN known_months >= 6 THEN published(quotient(adjusted_6 * 12, months_6)) END AS mtvr6m,
  CASE WHEN known_months >= 3 THEN published(quotient(raw_3, months_3)) END AS rawMtvr3m,
  CASE WHEN known_months >= 12 THEN published(quotient(raw_12, months)) END AS rawMtvr12m
FROM totals
