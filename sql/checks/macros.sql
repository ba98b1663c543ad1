-- What the checks share to word their findings.

-- A figure to six digits, with thousands separators and no trailing zeros.
CREATE OR REPLACE MACRO figure(x) AS
  CASE WHEN abs(x) >= 1000 THEN format('{:,}', round(x)::HUGEINT) ELSE format('{:g}', x::DOUBLE) END;

-- A ratio to three digits.
CREATE OR REPLACE MACRO roughly(x) AS figure(format('{:.3g}', x::DOUBLE)::DOUBLE);

-- The power of ten that a ratio is near, or null: the mark of a wrong unit or a slipped decimal point.
CREATE OR REPLACE MACRO power_of_ten(x) AS
  CASE WHEN abs(log10(greatest(x, 1e-30)) - round(log10(greatest(x, 1e-30)))) < 0.08 AND x NOT BETWEEN 0.5 AND 2
    THEN pow(10, round(log10(greatest(x, 1e-30)))) END;

-- How far a ratio is from 1, the same up as down.
CREATE OR REPLACE MACRO apart(x) AS abs(ln(CASE WHEN x < 1e-12 THEN 1e-12 ELSE x END));
