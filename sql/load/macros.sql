-- Reading one cell. Each macro gives null for what it cannot read.

-- Text with one plain space between words. Excel's ="0123" is 0123.
-- Characters are listed by range, since a pattern with Unicode classes is slow to compile.
CREATE MACRO clean(text) AS CASE
  WHEN regexp_full_match(text, '[!#-~]+') THEN text
  ELSE nullif(trim(regexp_replace(
    regexp_replace(nfc_normalize(text), '[\x00- \x7f-\xa0\x{2000}-\x{200c}\x{200e}\x{200f}\x{2028}-\x{202f}\x{3000}\x{feff}]+', ' ', 'g'),
    '^ ?="([^"]*)" ?$', '\1')), '')
END;

CREATE MACRO trimmed(text) AS trim(text, ' ' || chr(9) || chr(160) || chr(65279));

-- Words for "no value" that could not be a name, and those that could.
CREATE MACRO name_cell(text) AS CASE
  WHEN starts_with(text, '#N/A ') THEN NULL
  WHEN strlen(text) > 10 OR NOT list_contains([
    'n/a', 'n/d', 'n/e', '#n/a', '#n/d', '#na', '@na', 'n.a.', 'n.a', 'n.d.', 'n.d', 'n.e.', 's/d', 's.d.', 'null', 'nulo', '(null)', '\n', '<na>',
    '-', '--', '---', '–', '—', '.', '..', '...'], lower(trimmed(text)))
  THEN clean(text)
END;

CREATE MACRO cell(text) AS CASE
  WHEN strlen(text) > 10 OR NOT list_contains(['na', 'nd', 'nan', 'nat', 'none', 'missing'], lower(trimmed(text))) THEN name_cell(text)
END;

-- DuckDB alone would take 01/02/03 for a day of the year 1, "infinity" for 1900-01-01, and
-- 01:00 PM for one in the morning.
CREATE MACRO in_our_time(day) AS CASE WHEN day BETWEEN DATE '1900-01-02' AND DATE '2199-12-31' THEN day END;

CREATE MACRO plain_day(text) AS CASE WHEN text LIKE '____-__-__' THEN in_our_time(try_cast(text AS DATE)) END;

CREATE MACRO plain_time(text) AS CASE
  WHEN (strlen(text) = 8 AND text LIKE '__:__:__') OR regexp_full_match(text, '\d?\d:\d\d(:\d\d(\.\d+)?)?') THEN try_cast(text AS TIME)
END;

-- The exchange gives WALMEX and * in two cells; other files have the whole code in the second.
CREATE MACRO full_series(issuer, serie) AS CASE
  WHEN serie IS NULL THEN issuer
  WHEN serie = '*' THEN concat(issuer, serie)
  WHEN starts_with(upper(serie), upper(issuer)) AND length(serie) > length(issuer) THEN serie
  WHEN regexp_full_match(upper(serie), '\*|[A-Z]{1,2}[-. ]?\d?|CPO|UB[A-Z]|\d{1,2}[A-Z]?|ISHRS') THEN concat(issuer, serie)
  ELSE serie
END;

-- A timestamp's day is the one written. Only the small hours of UTC, which are Mexico's evening, are kept whole.
CREATE MACRO without_time(text) AS CASE
  WHEN strlen(text) <= 10 AND NOT contains(text, '.') THEN text
  WHEN regexp_matches(text, '[ T]0[0-4]:\d\d[\d:.]* ?(Z|UTC|\+00(:?00)?)$') AND NOT regexp_matches(text, '[ T]00:00(:00(\.0+)?)? ?[ZU+]') THEN text
  ELSE regexp_replace(text, '(?i)^(\d{5}|\d{8})[.,]\d+$|,?[ T]\d?\d:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.? ?m\.?)? ?(Z|UTC|C[SD]T|[-+]\d\d(:?\d\d)?)?$', '\1')
END;

CREATE MACRO with_offset(local, utc) AS local || printf('%s%02d:%02d',
  if(local < utc, '-', '+'), abs(date_diff('minute', utc, local)) // 60, abs(date_diff('minute', utc, local)) % 60);

-- The share part/whole of an amount, rounded half up to 8 decimals. Dividing decimals would give a double.
CREATE MACRO share_of(amount, part, whole) AS CASE WHEN whole = 0 THEN 0 ELSE
  try(((2 * (amount::DECIMAL(38,8) * 100000000)::HUGEINT * part::HUGEINT + whole::HUGEINT) // (2 * whole::HUGEINT))::DECIMAL(30,0)
    * 0.00000001)
END;

-- Orders trades by time and then by price, so that row order changes no close. One integer compares
-- far quicker than a pair; its low 26 bits tell apart prices that differ by a millionth.
CREATE MACRO closing_order(moment, price) AS
  (epoch_us(moment) << 26) + (ln(greatest(price::DOUBLE, 1e-8)) * 1e6)::BIGINT;

-- Whether the file in hand may have a column. The planner knows the answer, and drops the work for one it lacks.
CREATE MACRO may_have(name) AS coalesce(list_contains(getvariable('given_columns'), name), true);
CREATE MACRO may_cancel() AS may_have('status') OR may_have('cancelled');
