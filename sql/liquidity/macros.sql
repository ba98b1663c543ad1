-- Exact arithmetic. DuckDB's own median, avg and division pass decimals through doubles.

-- The mean of the middle two of an even count. A negative quantile counts from the top.
CREATE OR REPLACE MACRO exact_median(x) AS (quantile_disc(x, 0.5) + quantile_disc(x, -0.5)) * 0.5;

-- A decimal's digits as a whole number. Going through text is several times quicker than any cast.
CREATE OR REPLACE MACRO digits(x) AS replace(x::VARCHAR, '.', '')::HUGEINT;

-- To 16 decimals, by integer division; NULL for a zero divisor. A dividend of 1e14 or more is an error.
-- The divisor of `over_digits` is given in hundred-millionths.
CREATE OR REPLACE MACRO over_digits(a, b) AS
  (digits(a::DECIMAL(38, 24)) // nullif(b, 0))::DECIMAL(38, 0) * 0.0000000000000001;
CREATE OR REPLACE MACRO quotient(a, b) AS over_digits(a, digits(b::DECIMAL(38, 8)));

-- A value over a whole volume, rounded to 14 decimals. Where both are narrow enough, long division in 64 bits
-- gives the digits of `quotient`, and takes 5% off the IPC's replay.
CREATE OR REPLACE MACRO narrow_digits(x) AS replace(x::DECIMAL(18, 8)::VARCHAR, '.', '')::BIGINT;
CREATE OR REPLACE MACRO price_of(value, volume) AS
  CASE
    WHEN volume < 90_000_000_000 AND abs(value) < 10_000_000_000 THEN (
      (narrow_digits(value) // volume)::DECIMAL(19, 0) * 0.00000001
      + ((narrow_digits(value) % volume * 100_000_000 // volume + 50) // 100)::DECIMAL(7, 0) * 0.00000000000001
    )::DECIMAL(28, 14)
    ELSE quotient(value, volume)::DECIMAL(28, 14)
  END;

-- Text with exactly 8 decimals.
CREATE OR REPLACE MACRO amount(text) AS digits(text)::DECIMAL(38, 0) * 0.00000001;

-- Published figures carry 12 decimals.
CREATE OR REPLACE MACRO published(x) AS x::DECIMAL(38, 12);
