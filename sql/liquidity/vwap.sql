-- One row per reference month and series: volume-weighted average prices, and FMC at them.
-- Each day weighs in at its own average price with its adjusted volume, restated for later splits.
WITH weighted_days AS (
  SELECT
    reference, series, age, restated, value, volume, adjusted_volume,
    CASE
      WHEN adjusted_volume = volume THEN value::DECIMAL(38, 16)
      ELSE (value * quotient(adjusted_volume, volume))::DECIMAL(38, 16)
    END AS weighted_value
  FROM adjusted_days
),

months AS (
  SELECT
    reference,
    series,
    age,
    sum(weighted_value) AS value,
    sum(adjusted_volume) * restated AS volume,
    sum(value) AS raw_value,
    sum(volume)::DECIMAL(26, 0) * restated AS raw_volume
  FROM weighted_days
  GROUP BY reference, series, age, restated
),

prices AS (
  SELECT
    reference,
    series,
    quotient(sum(value) FILTER (age < 3), sum(volume) FILTER (age < 3)) AS vwap_3,
    quotient(sum(value), sum(volume)) AS vwap_12,
    quotient(sum(raw_value) FILTER (age < 3), sum(raw_volume) FILTER (age < 3)) AS raw_vwap_3,
    quotient(sum(raw_value) FILTER (age < 6), sum(raw_volume) FILTER (age < 6)) AS raw_vwap_6
  FROM months
  GROUP BY reference, series
)

SELECT
  reference,
  series,
  published(vwap_3) AS vwap3m,
  published(vwap_3 * float_shares) AS vwapFmc3m,
  published(vwap_12 * float_shares) AS vwapFmc12m,
  published(raw_vwap_3 * float_shares) AS rawVwapFmc3m,
  published(raw_vwap_6 * float_shares) AS rawVwapFmc6m
FROM prices
JOIN listings USING (reference, series)
