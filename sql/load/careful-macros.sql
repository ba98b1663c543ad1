-- Reading cells as people and spreadsheets write them. Each macro gives null for what it cannot read.
-- A macro copies its argument wherever it is used, so one that is used often goes through a lambda and is worked out once.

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
  ELSE list_transform([regexp_extract(lower(text),
    '(?:^|[ t])(\d?\d):(\d\d)(:\d\d(?:[.,]\d+)?)? ?(?:([ap])\.? ?m\.?)? ?(?:(z|utc|[-+]\d\d)(?::?00)?)?$',
    ['hour', 'minute', 'second', 'half', 'zone'])], lambda parts: clock(parts, day))[1]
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
  ELSE list_transform([digits(text)], lambda d: CASE WHEN fits_point(d) THEN regexp_replace(d, '[, ''’]', '', 'g') END)[1]
END;
CREATE MACRO with_comma(text) AS CASE
  WHEN regexp_full_match(text, '\d+(,\d+)?') THEN replace(text, ',', '.')
  ELSE list_transform([digits(text)], lambda d: CASE WHEN fits_comma(d) THEN replace(regexp_replace(d, '[. ''’]', '', 'g'), ',', '.') END)[1]
END;

CREATE MACRO scale_of(suffix) AS CASE suffix WHEN 'K' THEN 1000 WHEN 'M' THEN 1000000 WHEN 'B' THEN 1000000000 ELSE 1 END;
CREATE MACRO scaled(number, scale) AS try_cast(number AS DECIMAL(28,12)) * scale::DECIMAL(10,0);

CREATE MACRO without_percent(text) AS regexp_replace(text, ' ?%$', '');
CREATE MACRO fraction(number, is_percent) AS
  try_cast(number AS DECIMAL(30,16)) * CASE WHEN is_percent THEN 0.01 ELSE 1.00 END;

-- A ratio is a number, a percentage, or new shares to old: 2:1, 1/10, 3-for-2, 2x1.
CREATE MACRO ratio_terms(text) AS
  regexp_extract(text, '(?i)^(\d+(?:\.\d+)?)[- ]?(?::|/|x|for|por)[- ]?(\d+(?:\.\d+)?)(?::00)?$', ['new', 'old']);
CREATE MACRO is_quotient(text) AS ratio_terms(text).new <> '';
CREATE MACRO plain_ratio(text) AS CASE WHEN NOT is_quotient(text) THEN without_percent(text) END;
CREATE MACRO any_ratio(text, number) AS CASE
  WHEN is_quotient(text) THEN try((ratio_terms(text).new::DOUBLE / nullif(ratio_terms(text).old::DOUBLE, 0))::DECIMAL(38,18))
  ELSE fraction(number, contains(text, '%'))
END;

-- Seconds since 1970, or their thousandths, millionths or billionths, as a timestamp in UTC.
CREATE MACRO from_epoch(text) AS list_transform([regexp_extract(text, '^([6-9]\d{8}|[12]\d{9})((?:\d{3}){0,3})(?:\.(\d+))?$', ['seconds', 'parts', 'decimals'])],
  lambda p: coalesce(make_timestamp(try_cast(p.seconds AS BIGINT) * 1000000 + left(p.parts || p.decimals || '000000', 6)::BIGINT) || 'Z', text))[1];

-- A serial of a workbook that counts from 1904, as one that counts from 1900.
CREATE MACRO from_1904(text) AS
  CASE WHEN regexp_full_match(text, '\d{5}([.,]\d+)?') THEN (text[:5]::INTEGER + 1462) || text[6:] ELSE text END;

-- What one number shows of its column's decimal mark.
CREATE MACRO mark_of(text) AS CASE
  WHEN text IS NULL OR NOT (contains(text, '.') OR contains(text, ',')) THEN NULL
  WHEN regexp_full_match(text, '\d+\.\d\d?') THEN 'point'
  WHEN regexp_full_match(text, '\d+,\d\d?') THEN 'comma'
  ELSE list_transform([digits(text)], lambda d: CASE fits_point(d)::INTEGER + 2 * fits_comma(d)::INTEGER
    WHEN 1 THEN 'point'
    WHEN 2 THEN 'comma'
    WHEN 3 THEN CASE WHEN contains(d, ',') THEN 'either-comma' WHEN contains(d, '.') THEN 'either-point' END
  END)[1]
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
