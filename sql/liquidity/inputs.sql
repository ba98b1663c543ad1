-- The tables that the other queries of this folder read, for a batch of reference months.
-- methodology/measures/liquidity-inputs.ts supplies their rows.

-- One row per reference month and month of its 12-month window. Age 0 is the reference month.
CREATE OR REPLACE TEMP TABLE windows (reference VARCHAR, month DATE, age INTEGER);

-- One row per business day of the BMV.
CREATE OR REPLACE TEMP TABLE business_days (date DATE);

-- One row per reference month, series and stretch of days with one share count.
-- `source` is the code it traded under, which differs before a conversion.
-- `restated` is how many shares of the reference date one share of that stretch became.
CREATE OR REPLACE TEMP TABLE stretches (
  reference VARCHAR, series VARCHAR, source VARCHAR, first_day DATE, last_day DATE,
  restated DECIMAL(22, 12), floating DECIMAL(28, 6)
);

-- One row per reference month and series listed on its reference date.
-- The lists run from the reference month backwards, and stop at the month of listing.
CREATE OR REPLACE TEMP TABLE listings (
  reference VARCHAR, series VARCHAR, float_shares DECIMAL(24, 6), market_days_3m INTEGER,
  fmc DECIMAL(28, 8)[], open_days INTEGER[]
);
