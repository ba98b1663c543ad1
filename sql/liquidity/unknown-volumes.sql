-- One row per listing with a day of unknown volume: how many of its latest months are free of them.
SELECT listing, min(age) AS known_months
FROM (SELECT series, date FROM facts WHERE volume IS NULL)
JOIN stretches ON source = series AND date BETWEEN first_day AND last_day
JOIN windows ON windows.reference = stretches.reference AND month = date_trunc('month', date)
GROUP BY listing
