// The benchmark's input files. Each is made once, from fixed seeds, and kept in bench/.work.
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { writeMarket } from '../dist/demo/market.js';
import { bmvCalendar } from '../dist/store/assets.js';
import { Database, quoteText } from '../dist/store/duckdb/database.js';
import { bmv, emptyStore, here, timed, WORK } from './measure.js';

async function once(name, make) {
  const folder = join(WORK, name);
  if (existsSync(folder)) return folder;
  console.error(`Making ${name}...`);
  const unfinished = `${folder}.part`;
  rmSync(unfinished, { recursive: true, force: true });
  mkdirSync(unfinished);
  await make(unfinished);
  renameSync(unfinished, folder);
  return folder;
}

export const LAST_DAY = '2020-12-31';

/** The demo's kind of market, with a year before the first to fill the windows. Its last day is held back in `next/`. */
export const familyMarket = (years, series = 150) =>
  once(`family-${years}y-${series}`, (folder) => {
    writeMarket(join(folder, 'history'), { from: `${2020 - years}-01`, to: '2020-12', series, trades: 0 });
    mkdirSync(join(folder, 'next'));
    for (const name of ['daily.csv', 'fx.csv']) {
      const [header, ...lines] = readFileSync(join(folder, 'history', name), 'utf8')
        .trimEnd()
        .split('\n');
      const write = (part, last) =>
        writeFileSync(
          join(folder, part, name),
          `${[header, ...lines.filter((line) => line.startsWith(LAST_DAY) === last)].join('\n')}\n`,
        );
      write('history', false);
      write('next', true);
    }
  });

/** The ten-year market's own IPC as official levels of two decimals, and a member's close 20% too high each year. */
export const witnessedMarket = async () => {
  const history = join(await familyMarket(10), 'history');
  return once('witnessed', (folder) => {
    const store = emptyStore('witnessed');
    const json = (...args) => JSON.parse(bmv(store, ...args, '--format', 'json').stdout);
    bmv(store, 'load', history, '--in-process');
    bmv(store, 'replay', '--from', '2011-01', '--to', '2020-12', '--index', 'ipc', '--in-process');
    const levels = json('show', 'levels', 'ipc');
    const official = levels.map(({ date, pr }) => `ipc,${date},${(pr * 400).toFixed(2)}`);
    writeFileSync(join(folder, 'official_levels.csv'), ['index,date,level', ...official].join('\n'));
    const daily = parse(readFileSync(join(history, 'daily.csv')), { columns: true });
    const spoiled = levels
      .filter((_, i) => i % 250 === 30)
      .map(({ date }) => {
        const { series } = json('export', 'closing', 'ipc', '--date', date)[5];
        const row = daily.find((one) => one.date === date && one.series === series);
        return { ...row, close: (row.close * 1.2).toFixed(2) };
      });
    writeFileSync(join(folder, 'daily.csv'), stringify(spoiled, { header: true }));
  });
};

/** Writes tables from SQL over 150 series and ten years of seeded random-walk closes. */
function fromSql(folder, queries) {
  return Database.with(async (db) => {
    await db.run(`SET VARIABLE days = $days`, {
      days: JSON.stringify(bmvCalendar().businessDays('2010-01-01', '2020-03-20')),
    });
    await db.run(`
      CREATE MACRO draw(a, b) AS hash(a, b) % 1000003 / 1000003;
      CREATE TABLE names AS SELECT i, 'S' || lpad(i::VARCHAR, 3, '0') AS series FROM range(1, 151) AS r(i);
      CREATE TABLE closes AS
      SELECT date, series, i, (50 * exp(sum((draw(date, i) - 0.495) * 0.04) OVER (PARTITION BY i ORDER BY date)))::DECIMAL(12, 2) AS close
      FROM names, unnest(from_json(getvariable('days'), '["DATE"]')) AS d(date)
      ORDER BY date, series`);
    const securities = `SELECT series, series AS issuer, 'equity' AS type FROM names`;
    for (const [table, query] of Object.entries({ securities, ...queries })) {
      await db.run(`COPY (${query}) TO ${quoteText(join(folder, `${table}.csv`))}`);
    }
  });
}

const SERIES_DAYS = 150 * 2569;

const tradesQuery = (millions) => {
  const perDay = Math.ceil((millions * 1e6) / SERIES_DAYS);
  return `
    SELECT date, TIME '08:30:00' + to_seconds(n * 23400 // ${perDay}) AS time, series,
      (close * (0.995 + draw(n, hash(date, i)) / 100))::DECIMAL(12, 2) AS price,
      100 + hash(date, i, n) % 5000 AS volume, (hash(n, i, date) % 5 = 0)::INTEGER AS "cross"
    FROM (SELECT *, unnest(range(${perDay})) AS n FROM closes)`;
};

export const tradesMarket = (millions) =>
  once(`trades-${millions}m`, (folder) => fromSql(folder, { trades: tradesQuery(millions) }));

export const untimedTrades = () =>
  once('trades-untimed', (folder) =>
    fromSql(folder, { trades: `SELECT * EXCLUDE (time) FROM (${tradesQuery(25)})` }),
  );

/** The same trades as a spreadsheet would save them. */
export const untidyTrades = () =>
  once('trades-untidy', async (folder) => {
    const cells = `strftime(date, '%d/%m/%Y') AS date, format('{:,}', volume) AS volume`;
    await fromSql(folder, { trades: `SELECT * REPLACE (${cells}) FROM (${tradesQuery(25)})` });
    appendFileSync(join(folder, 'trades.csv'), '\nFuente: elaboración propia\n');
  });

/** The folder of the last release, built from this repository's history. */
export const lastRelease = () =>
  once('release-0.2.0', (into) => {
    timed('git', ['-C', here('..'), 'archive', '--output', join(into, 'source.tar'), '424a551']);
    timed('tar', ['-xf', join(into, 'source.tar'), '-C', into]);
    timed('npm', ['ci', '--prefix', into]);
    timed('npm', ['run', 'build', '--prefix', into]);
  });

/** Only what both engines treat alike: closes, dividends, and floats that no rounding rule changes. */
export const peerMarket = () =>
  once('peer-market', (folder) =>
    fromSql(folder, {
      daily: 'SELECT date, series, close, 1000 + hash(date, i) % 100000 AS volume FROM closes',
      shares: `SELECT DATE '2010-01-01' AS date, series, 20000000000 // i AS shares, (2 + hash(i) % 8) / 10 AS "float" FROM names`,
      events: `
        SELECT min(date) AS date, series, 'dividend' AS type, greatest(0.01, arg_min(close, date) * 0.01)::DECIMAL(12, 2) AS amount
        FROM closes WHERE month(date) % 3 = i % 3 AND day(date) > 1 + i % 20
        GROUP BY series, date_trunc('month', date)`,
    }),
  );
