-- One row per series and day on which its count or float changes.
SELECT
  *,
  CASE
    WHEN shares <= 0 THEN 'shares: must be above zero'
    WHEN shares % 1 <> 0 THEN 'shares: must be a whole number'
    WHEN shares >= 1e15 THEN 'shares: is too large to calculate with'
    WHEN float NOT BETWEEN 0 AND 1 THEN 'float: must be from 0 to 100%. If the column holds percentages, add the % sign or give --percent float'
  END AS fault
FROM parsed
