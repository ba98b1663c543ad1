-- Exact arithmetic. DuckDB's own median, avg and division pass decimals through doubles.

-- The mean of the middle two of an even count. A negative quantile counts from the top.
CREATE OR REPLACE MACRO exact_median(x) AS (quantile_disc(x, 0.5) + quantile_disc(x, -0.5)) * 0.5;

-- A decimal's digits as a whole number. Going through text is several times quicker than any cast.
CREATE OR REPLACE MACRO digits(x) AS replace(x::VARCHAR, '.', '')::HUGEINT;

-- To 16 decimals, by integer division; NULL for a zero divisor. A dividend of 1e14 or more is an error.
CREATE OR REPLACE MACRO quotient(a, b) AS
  (digits(a::DECIMAL(38, 24)) // nullif(digits(b::DECIMAL(38, 8)), 0))::DECIMAL(38, 0) * 0.0000000000000001;

-- Text with exactly 8 decimals.
CREATE OR REPLACE MACRO amount(text) AS digits(text)::DECIMAL(38, 0) * 0.00000001;

-- Published figures carry 12 decimals.
CREATE OR REPLACE MACRO published(x) AS x::DECIMAL(38, 12);
