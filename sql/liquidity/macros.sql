-- Exact arithmetic. DuckDB's own median, avg and division pass decimals through doubles.

-- The mean of the middle two of an even count. A negative quantile counts from the top.
CREATE OR REPLACE MACRO exact_median(x) AS (quantile_disc(x, 0.5) + quantile_disc(x, -0.5)) * 0.5;

CREATE OR REPLACE MACRO in_units_of_1e_16(x) AS
  trunc(x)::HUGEINT * 10000000000000000 + ((x - trunc(x))::DECIMAL(18, 16) * 10000000000000000::HUGEINT)::HUGEINT;

-- To 16 decimals, by integer division; NULL for a zero divisor. A dividend past 1.7e14 is an overflow error.
CREATE OR REPLACE MACRO quotient(a, b) AS
  (in_units_of_1e_16(a) * 100000000 // nullif((b::DECIMAL(38, 8) * 100000000)::HUGEINT, 0))::DECIMAL(38, 0)
  * 0.0000000000000001;

-- Published figures carry 12 decimals.
CREATE OR REPLACE MACRO published(x) AS x::DECIMAL(38, 12);
