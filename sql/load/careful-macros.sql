-- Reading cells as people and spreadsheets write them. Each macro gives null for what it cannot read.

CREATE MACRO lines_in(text) AS
  CASE WHEN contains(text, chr(10)) THEN 1 + strlen(text) - strlen(replace(text, chr(10), '')) ELSE 1 END;

-- What a row is, from its cells joined by tabs: data, a note (prose or a total), or blank (or a comment).
CREATE MACRO role_of(whole) AS CASE
  WHEN regexp_matches(whole, '^\d+[-/.\t]') THEN 'data'
  WHEN clean(whole) IS NULL OR regexp_matches(whole, '^\s*(#+ |(#|```)[^\t]*\t*$)') THEN 'blank'
  WHEN regexp_matches(whole, '\t[^\t]*\d[-/.]\w+[-/.]\d[^\t]*\t+[^\t]') THEN 'data'
  WHEN regexp_matches(lower(whole), '^\s*([a-záé]+[.,]? ){1,2}\d\d?[a-z, ]+\d{4}') THEN 'data'
  WHEN regexp_full_match(lower(trimmed(whole)), concat_ws('|',
    '((grand |gran |sub)?total(es)?( general)?:?|suma|sum)(\t[-+\d.,$%\xa0\x{202f} \te]*)?',
    '((fuente|source|notas?|notes?) ?:|generad[oa] |generated |exported |copyright |©).*',
    -- Prose in the first cell alone, unless it starts like a date.
    '([^\d\t;|][^\t;|]*)?[a-zà-ÿ]{3}[^\t;|]*[ :][^\t;|]*|\d+ (rows|filas|registros|records)[^\t]*',
    '[-=_*]{3,}|fin|end|eof')) THEN 'note'
  ELSE 'data'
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

-- A time of day, alone or in a timestamp; one with an offset is moved to Mexico City's time on that day.
CREATE MACRO clock(p, day) AS try(
  (CASE WHEN p.half = '' THEN p.hour::INTEGER WHEN p.hour::INTEGER <= 12 THEN p.hour::INTEGER % 12 + if(p.half = 'p', 12, 0) END
    || ':' || p.minute || coalesce(nullif(replace(p.second, ',', '.'), ''), ':00'))::TIME
  - to_hours(CASE WHEN p.zone = '' THEN 0
    ELSE coalesce(try_cast(p.zone AS INTEGER), 0) + hour(timezone('UTC', timezone('America/Mexico_City', day + TIME '12:00'))) - 12 END));

CREATE MACRO any_time(text, day) AS coalesce(plain_time(text), CASE
  WHEN regexp_full_match(text, '\d{5,6}') THEN try_strptime(lpad(text, 6, '0'), '%H%M%S')::TIME
  -- Excel's fraction of a day, alone or after a serial.
  WHEN regexp_full_match(text, '(0|\d{5})[.,]\d+')
    THEN TIME '00:00:00' + to_milliseconds(round(try_cast(regexp_replace(text, '^\d+[.,]', '0.') AS DOUBLE) * 86400000))
  ELSE clock(regexp_extract(lower(text),
    '(?:^|[ t])(\d?\d):(\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(?:(z|utc|[-+]\d\d)(?::?00)?)?$',
    ['hour', 'minute', 'second', 'half', 'zone']), day)
END);

-- Digits without a peso sign, and with a plain minus. Another currency's name stays, and so is refused.
CREATE MACRO digits(text) AS CASE
  WHEN regexp_full_match(text, '[\d.,]+') THEN text
  ELSE regexp_replace(
    regexp_replace(replace(text, '−', '-'), '(?i) ?(MXN|MX\$|M\.N\.|pesos|\$) ?|^''', '', 'g'), '^\(([^-+]*)\)$|^([^-+]+)-$', '-\1\2')
END;

CREATE MACRO fits_point(text) AS
  regexp_full_match(text, '[-+]?((\d+|[1-9]\d{0,2}([, ''’]\d{3})+)(\.\d*)?|\.\d+)([eE][-+]?\d{1,2})?');
CREATE MACRO fits_comma(text) AS
  regexp_full_match(text, '[-+]?((\d+|[1-9]\d{0,2}([. ''’]\d{3})+)(,\d*)?|,\d+)([eE][-+]?\d{1,2})?');

-- A number as SQL writes it, from a column with a decimal point or a decimal comma.
CREATE MACRO with_point(text) AS CASE
  WHEN regexp_full_match(text, '\d+(\.\d+)?') THEN text
  WHEN fits_point(digits(text)) THEN regexp_replace(digits(text), '[, ''’]', '', 'g')
END;
CREATE MACRO with_comma(text) AS CASE
  WHEN regexp_full_match(text, '\d+(,\d+)?') THEN replace(text, ',', '.')
  WHEN fits_comma(digits(text)) THEN replace(regexp_replace(digits(text), '[. ''’]', '', 'g'), ',', '.')
END;

CREATE MACRO scale_of(suffix) AS CASE suffix WHEN 'K' THEN 1000 WHEN 'M' THEN 1000000 WHEN 'B' THEN 1000000000 ELSE 1 END;
CREATE MACRO scaled(number, scale) AS try_cast(number AS DECIMAL(28,12)) * scale::DECIMAL(10,0);

CREATE MACRO without_percent(text) AS regexp_replace(text, ' ?%$', '');
CREATE MACRO fraction(number, is_percent) AS
  try_cast(number AS DECIMAL(30,16)) * CASE WHEN is_percent THEN 0.01 ELSE 1.00 END;

-- What one number shows of its column's decimal mark.
CREATE MACRO mark_of(text) AS CASE
  WHEN text IS NULL OR NOT (contains(text, '.') OR contains(text, ',')) THEN NULL
  WHEN regexp_full_match(text, '\d+\.\d\d?') THEN 'point'
  WHEN regexp_full_match(text, '\d+,\d\d?') THEN 'comma'
  WHEN NOT fits_comma(digits(text)) THEN CASE WHEN fits_point(digits(text)) THEN 'point' END
  WHEN NOT fits_point(digits(text)) THEN 'comma'
  WHEN contains(digits(text), ',') THEN 'either-comma'
  WHEN contains(digits(text), '.') THEN 'either-point'
END;

-- Aggregates: the NumberSurvey of ingest/read/styles.ts.
CREATE MACRO survey_numbers(text, mark) AS {
  point: count(CASE WHEN mark = 'point' THEN 1 END)::DOUBLE,
  comma: count(CASE WHEN mark = 'comma' THEN 1 END)::DOUBLE,
  eitherWithPoint: min(CASE WHEN mark = 'either-point' THEN text END),
  eitherWithComma: min(CASE WHEN mark = 'either-comma' THEN text END)
};
CREATE MACRO survey_fractions(text, mark) AS struct_insert(survey_numbers(text, mark),
  bare := min(CASE WHEN try_cast(replace(text, ',', '.') AS DOUBLE) > 0 THEN text END),
  aboveOne := bool_or(try_cast(replace(text, ',', '.') AS DOUBLE) > 1));
