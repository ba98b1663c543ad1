-- One row per loaded event that looks like a stored one, which the files lack, under another date.
SELECT loaded.file, loaded.line, loaded.date, series, type, stored.date AS stored_date, stored.in_download AS withdrawn
FROM resolved_events AS loaded
JOIN unmatched AS stored USING (series, type)
WHERE abs(loaded.date - stored.date) <= CASE
    -- Some FIBRAS pay the same amount every month.
    WHEN type IN ('dividend', 'capital_return', 'dividend_cancelled')
      THEN CASE WHEN loaded.amount IS NOT DISTINCT FROM stored.amount THEN 14 ELSE 0 END
    WHEN loaded.other IS DISTINCT FROM stored.other AND type = 'spin_off' THEN 0
    WHEN type IN ('merger', 'delisting', 'conversion', 'spin_off') THEN 366
    WHEN type = 'special_dividend' THEN CASE WHEN loaded.amount = stored.amount THEN 31 ELSE 0 END
    WHEN loaded.ratio = stored.ratio THEN CASE type WHEN 'split' THEN 366 ELSE 60 END
    ELSE 14
  END
  -- An event that is already stored is not a correction of its neighbour.
  AND NOT EXISTS (
    FROM stored_events AS same WHERE same.date = loaded.date AND same.series = loaded.series AND same.type = loaded.type)
