-- One row per listing: medians of monthly medians, and totals of value.
-- Months without trades are left out of the medians. A listing under a year old has its total annualised.
SELECT
  listing,
  published(exact_median(CASE WHEN age < 6 THEN median_value END)) AS monthlyMdtv6m,
  published(exact_median(median_value)) AS monthlyMdtv12m,
  published(exact_median(CASE WHEN age < 6 THEN raw_median_value END)) AS rawMonthlyMdtv6m,
  published(quotient(sum(value), any_value(len(open_days) - ahead)) * 12) AS value12m,
  published(sum(raw_value) FILTER (age < 6)) AS rawValue6m,
  published(sum(raw_value - value) FILTER (age < 6)) AS excessCross6m,
  published(quotient(sum(raw_value) FILTER (age < 3), sum(days_traded) FILTER (age < 3))) AS rawAdtv3m
FROM adjusted_months
JOIN listings USING (listing)
GROUP BY listing
