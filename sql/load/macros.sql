-- Reading one cell. Each macro gives null for what it cannot read.

-- Text with one plain space between words. Excel's ="0123" is 0123.
CREATE MACRO clean(text) AS CASE
  WHEN regexp_full_match(text, '[!-<>-~]+') THEN text
  ELSE nullif(trim(regexp_replace(
    regexp_replace(nfc_normalize(text), '[\s\p{Z}\p{Cc}\p{Cf}]+', ' ', 'g'), '^ ?=?"([^"]*)" ?$', '\1')), '')
END;

CREATE MACRO name_cell(text) AS CASE
  WHEN NOT regexp_full_match(text, '(?i)[\s\p{Z}]*(n/[adec]|#n/[ad]|n\.[ad]\.?|s/d|null|nulo|\\N|<na>|[-–—]+)[\s\p{Z}]*')
  THEN clean(text)
END;

CREATE MACRO cell(text) AS CASE
  WHEN NOT regexp_full_match(text, '(?i)[\s\p{Z}]*(na|nd|nan|nat|none)[\s\p{Z}]*') THEN name_cell(text)
END;

-- DuckDB alone would take 01/02/03 for a day of the year 1, and 01:00 PM for one in the morning.
CREATE MACRO plain_day(text) AS CASE
  WHEN strlen(text) = 10 AND text >= '1900' AND text < '2200' AND text LIKE '____-__-__' THEN try_cast(text AS DATE)
END;

CREATE MACRO plain_time(text) AS CASE
  WHEN text LIKE '__:__:__' OR regexp_full_match(text, '\d?\d:\d\d(:\d\d(\.\d+)?)?') THEN try_cast(text AS TIME)
END;

-- The share part/whole of an amount, rounded half up to 8 decimals. Dividing decimals would give a double.
CREATE MACRO share_of(amount, part, whole) AS CASE WHEN whole = 0 THEN 0 ELSE
  try(((2 * (amount::DECIMAL(38,8) * 100000000)::HUGEINT * part::HUGEINT + whole::HUGEINT) // (2 * whole::HUGEINT))::DECIMAL(30,0)
    * 0.00000001)
END;
