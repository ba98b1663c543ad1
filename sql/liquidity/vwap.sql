-- One row per listing: volume-weighted average prices, and FMC at them.
-- Each day weighs in at its own average price with its adjusted volume, restated for later splits.
WITH prices AS (
  SELECT
    listing,
    published(quotient(sum(value_at_adjusted_volume) FILTER (age < 3), sum(volume) FILTER (age < 3))) AS vwap_3,
    published(quotient(sum(value_at_adjusted_volume), sum(volume))) AS vwap_12,
    published(quotient(sum(raw_value) FILTER (age < 3), sum(raw_volume) FILTER (age < 3))) AS raw_vwap_3,
    published(quotient(sum(raw_value) FILTER (age < 6), sum(raw_volume) FILTER (age < 6))) AS raw_vwap_6
  FROM adjusted_months
  GROUP BY listing
)

SELECT
  listing,
  vwap_3 AS vwap3m,
  published(vwap_3 * float_shares) AS vwapFmc3m,
  published(vwap_12 * float_shares) AS vwapFmc12m,
  published(raw_vwap_3 * float_shares) AS rawVwapFmc3m,
  published(raw_vwap_6 * float_shares) AS rawVwapFmc6m
FROM prices
JOIN listings USING (listing)
