-- The tables that the other queries of this folder read, for a batch of reference months.
-- methodology/measures/liquidity-inputs.ts supplies them, as JSON in a variable each.
-- `fmc` and `floating` only ever divide, so they are kept in hundred-millionths.

-- One row per business day of the BMV.
CREATE OR REPLACE TEMP TABLE business_days AS
SELECT unnest(from_json(getvariable('businessDays'), '["DATE"]')) AS date;

-- One row per reference month and month of its 12-month window. Age 0 is the reference month.
CREATE OR REPLACE TEMP TABLE windows AS
SELECT unnest(from_json(getvariable('windows'), '[{"reference": "DATE", "month": "DATE", "age": "TINYINT"}]'), max_depth := 2);

-- One row per listing: a series at one reference month.
-- Its lists run from the reference month backwards, and stop at the month it was listed.
-- In a forecast, the first `ahead` of those months have not begun.
CREATE OR REPLACE TEMP TABLE listings AS
SELECT
  (row_number() OVER ())::INTEGER AS listing,
  * REPLACE (amount(float_shares) AS float_shares, list_transform(fmc, lambda x: digits(x)) AS fmc)
FROM (
  SELECT unnest(from_json(getvariable('listings'), '[{
    "reference": "DATE", "series": "VARCHAR", "float_shares": "VARCHAR", "fmc": ["VARCHAR"],
    "open_days": ["INTEGER"], "market_days_3m": "INTEGER", "ahead": "INTEGER"
  }]'), max_depth := 2)
);

-- One row per listing and stretch of days with one share count. `source` is the code it then traded under.
-- `restated` is how many shares of the reference date one share became, and `floating` is counted in those.
CREATE OR REPLACE TEMP TABLE stretches AS
SELECT listing, reference, source, first_day, last_day, restated::DECIMAL(18, 12) AS restated, digits(floating) AS floating
FROM (
  SELECT unnest(from_json(getvariable('stretches'), '[{
    "reference": "DATE", "series": "VARCHAR", "source": "VARCHAR", "first_day": "DATE", "last_day": "DATE",
    "restated": "VARCHAR", "floating": "VARCHAR"
  }]'), max_depth := 2)
)
JOIN listings USING (reference, series);
