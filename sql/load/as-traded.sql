-- Takes the later splits out of one download's closes, volumes and dividends. A day's traded value is the same either way.
CREATE OR REPLACE TABLE later_splits AS
SELECT series, date, product(ratio::DOUBLE) OVER (PARTITION BY series ORDER BY date DESC) AS factor
FROM (SELECT DISTINCT series, date, ratio FROM staged_events WHERE file = getvariable('events_file') AND type = 'split');

CREATE OR REPLACE MACRO split_factor(code, day) AS
  (SELECT arg_min(factor, later.date) FROM later_splits AS later WHERE later.series = code AND later.date > day);

UPDATE staged_daily
SET
  close = close * split_factor(staged_daily.series, staged_daily.date),
  volume = round(volume / split_factor(staged_daily.series, staged_daily.date))
WHERE file = getvariable('daily_file') AND split_factor(staged_daily.series, staged_daily.date) IS NOT NULL;

UPDATE staged_events
SET amount = amount * split_factor(staged_events.series, staged_events.date)
WHERE file = getvariable('events_file') AND split_factor(staged_events.series, staged_events.date) IS NOT NULL;
