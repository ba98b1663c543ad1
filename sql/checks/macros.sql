-- What the checks share to state their facts.

-- A figure to six digits, or whole from a thousand up.
CREATE OR REPLACE MACRO figure(x) AS
  CASE WHEN NOT isfinite(x::DOUBLE) THEN NULL WHEN abs(x) >= 1000 THEN round(x::DOUBLE) ELSE format('{:g}', x::DOUBLE)::DOUBLE END;

-- A ratio to three digits.
CREATE OR REPLACE MACRO roughly(x) AS figure(format('{:.3g}', x::DOUBLE)::DOUBLE);

-- A fact that is a notice of its own, and one that names a likely mistake with the figure that would fit.
CREATE OR REPLACE MACRO notice(code) AS json_object('code', code), (code, facts) AS json_object('code', code, 'facts', facts);
CREATE OR REPLACE MACRO hint(mistake, fit) AS notice('hint.' || mistake, {fit: figure(fit)});

-- The power of ten that a ratio is near, or null: the mark of a wrong unit or a slipped decimal point.
CREATE OR REPLACE MACRO power_of_ten(x) AS
  CASE WHEN abs(log10(greatest(x, 1e-30)) - round(log10(greatest(x, 1e-30)))) < 0.08 AND x NOT BETWEEN 0.5 AND 2
    THEN pow(10, round(log10(greatest(x, 1e-30)))) END;

-- How far a ratio is from 1, the same up as down.
CREATE OR REPLACE MACRO apart(x) AS abs(ln(CASE WHEN x < 1e-12 THEN 1e-12 ELSE x END));
