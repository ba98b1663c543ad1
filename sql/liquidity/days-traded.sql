-- One row per listing: days traded, over its market's open days since its listing.
WITH counts AS (
  SELECT
    listing,
    coalesce(sum(days_traded) FILTER (age < 3), 0) AS traded_3,
    coalesce(sum(days_traded) FILTER (age < 6), 0) AS traded_6,
    coalesce(sum(days_traded), 0) AS traded_12
  FROM listings
  LEFT JOIN adjusted_months USING (listing)
  GROUP BY listing
)

SELECT
  listing,
  published(quotient(traded_3, list_sum(open_days[1:3]))) AS tradedShare3m,
  published(quotient(traded_6, list_sum(open_days[1:6]))) AS tradedShare6m,
  published(quotient(traded_12, list_sum(open_days))) AS tradedShare12m,
  published(market_days_3m - traded_3) AS idleDays3m
FROM counts
JOIN listings USING (listing)
