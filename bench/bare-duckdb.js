// The limits to measure against: opening DuckDB, and with a trades file, one scan that totals each series' day.
import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();
const [file, close = 'arg_max(price, time)'] = process.argv.slice(2);
if (file) {
  await connection.run(
    `CREATE TABLE days AS
     SELECT date, series, ${close} AS close, sum(volume) AS volume, sum(price * volume) AS value,
       sum(volume) FILTER ("cross" = 1) AS cross_volume, sum(price * volume) FILTER ("cross" = 1) AS cross_value
     FROM read_csv($file) GROUP BY date, series`,
    { file },
  );
}
