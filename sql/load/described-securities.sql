-- One row per security, with its aliases, and with what the latest official lists say of it where its own row is silent.
-- `borrowed` names the cells of a loaded row that came from a list, so that a later list may change those and no others.
WITH listed AS (
  SELECT
    series,
    arg_max(name, (date, name)) AS name,
    arg_max(isin, (date, isin)) AS isin,
    arg_max(sedol, (date, sedol)) AS sedol,
    arg_max(sector, (date, sector)) AS sector
  FROM constituents
  GROUP BY series
),
own AS (
  SELECT * REPLACE (
    CASE WHEN assumed OR contains(borrowed, 'name') THEN NULL ELSE name END AS name,
    CASE WHEN assumed OR contains(borrowed, 'isin') THEN NULL ELSE isin END AS isin,
    CASE WHEN assumed OR contains(borrowed, 'sedol') THEN NULL ELSE sedol END AS sedol,
    CASE WHEN assumed OR contains(borrowed, 'sector') THEN NULL ELSE sector END AS sector
  )
  FROM securities
)
SELECT own.* REPLACE (
  coalesce(own.name, listed.name) AS name,
  coalesce(own.isin, listed.isin) AS isin,
  coalesce(own.sedol, listed.sedol) AS sedol,
  coalesce(own.sector, listed.sector) AS sector,
  CASE WHEN assumed IS NULL THEN nullif(concat_ws(' ',
    CASE WHEN own.name IS NULL AND listed.name IS NOT NULL THEN 'name' END,
    CASE WHEN own.isin IS NULL AND listed.isin IS NOT NULL THEN 'isin' END,
    CASE WHEN own.sedol IS NULL AND listed.sedol IS NOT NULL THEN 'sedol' END,
    CASE WHEN own.sector IS NULL AND listed.sector IS NOT NULL THEN 'sector' END), '') END AS borrowed,
  spelt.aliases AS aliases
)
FROM own
LEFT JOIN listed USING (series)
LEFT JOIN spelt USING (series)
