-- One row per day on which some series' close is its last trade.
SELECT DISTINCT date::VARCHAR AS day FROM trades ANTI JOIN daily USING (series, date) WHERE close_rule IS NULL ORDER BY day
