// Asks every command, export, view and library call for a figure while it is suspect, held or stale. The lists come
// from the program, so a new way out fails here until it is either asked or named as giving no figure.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC } from 'apache-arrow';
import { readSheet } from 'read-excel-file/node';
import { beforeAll, describe, expect, test } from 'vitest';
import { VIEW_NAMES } from '../../analysis/views.js';
import { buildProgram } from '../../cli/main.js';
import { openStore } from '../../index.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { Database, quoteText } from '../../store/duckdb/database.js';
import { tempFolder } from '../support/cli.js';
import { many, marketOf, sized, wandering } from '../support/market.js';
import { bmvOn } from '../support/processes.js';

/** June's reweight is priced on the 12th and takes effect on the 21st, so it is pending at the last close. */
const [FIRST, LAST] = ['2018-07', '2019-06-17'];
const series = many('A', 12, (n) => sized(20 + n, 200, { price: wandering(n, `${FIRST}-01`, LAST) }));
/** A01 has 210 million shares. With three zeros more it takes the largest weight that the caps allow. */
const count = (shares) => ({ shares: [{ date: '2019-01-15', series: 'A01', shares, float: 1 }] });
const [WRONG, RIGHT] = [count(210e9), count(210e6)];

const ALL = ['suspect', 'held', 'stale'];
/** What follows a command's name, and the marks that its figures can have. */
const COMMANDS = {
  'show liquidity': [['2019-01'], ['stale']],
  'show watchlist': [['ipc'], ['held', 'stale']],
  'show review': [['ipc', '2019-06'], ALL],
  'show levels': [['ipc-2x'], ALL],
  explain: [['ipc', '2019-06', 'A02'], ALL, ['ipc', '2019-05-15'], ['ipc', '2019-Q2']],
  diff: [['ipc', '2019-03', '2019-06'], ALL],
  trades: [['ipc', '--fund', '1bn'], ALL, ['ipc', '--fund', '1bn', '--date', '2019-05-15']],
  simulate: [['ipc', '--fund', '1bn'], ALL],
  reconcile: [['ipc'], ALL],
  forecast: [['ipc'], ALL],
};
/** Each of these has a test of its own below. */
const ASKED_APART = [
  'export',
  'sql',
  'report',
  'status',
  'replay',
  'run month-end',
  'run review',
  'run close',
];
const NO_FIGURE =
  /^(demo|init|load|findings|accept|revert|indices|calendar|rerun|worker|schedule \w+|verify|prune|solve)$/;

const CALLS = {
  liquidity: [['2019-01'], ['stale']],
  review: [['ipc', '2019-06'], ALL],
  levels: [['ipc'], ALL],
  forecast: [['ipc'], ALL],
  trades: [['ipc', { fund: '1000000', lot: 100 }], ALL],
  simulate: [['ipc', { fund: '1000000' }], ALL],
  explain: [['ipc', '2019'], ALL],
  reconcile: [['ipc'], ALL],
  table: [['closing', 'ipc'], ALL],
  sql: [['FROM members'], ALL],
  sqlTable: [['FROM levels'], ALL],
};
const CALLS_WITHOUT_FIGURES = ['load', 'replay', 'close', 'solve', 'calendar', 'indices'];
const VIEWS_OF_DATA = [...TABLE_NAMES, 'facts', 'findings', 'effects', 'loads', 'audit'];

const leavesOf = (command, path = []) =>
  command.commands.length > 0
    ? command.commands.flatMap((one) => leavesOf(one, [...path, one.name()]))
    : [path.join(' ')];
const exporter = buildProgram().commands.find((one) => one.name() === 'export');
const TABLES = exporter.registeredArguments[0].argChoices;
const FORMATS = exporter.options.find(({ long }) => long === '--format').argChoices;

const READ_BACK = {
  json: (path) => JSON.parse(readFileSync(path, 'utf8')),
  arrow: (path) => tableFromIPC(readFileSync(path)).toArray(),
  parquet: (path) => Database.with((db) => db.rows(`FROM read_parquet(${quoteText(path)})`)),
  async xlsx(path) {
    const [header, ...rows] = await readSheet(path);
    return rows.map((row) => Object.fromEntries(header.map((name, i) => [name, row[i]])));
  },
};

const saidIn = (text) => ALL.filter((mark) => new RegExp(`${mark}: `, 'i').test(text));
const fieldsOf = (answer) =>
  ALL.filter((mark) => (Array.isArray(answer) ? answer.at(-1) : answer)[mark] === true);

let market;
const bmv = (...args) => bmvOn(market.store.root, args);
const replay = (...more) =>
  bmv('replay', '--index', 'ipc,ipc-2x', '--in-process', '--format', 'json', ...more);

beforeAll(async () => {
  const official_levels = [{ index: 'ipc', date: '2019-03-15', level: 1000 }];
  market = await marketOf({ from: FIRST, to: LAST, series, official_levels });
  await replay();
});

test('nothing that the program offers is left out here', () => {
  const commands = leavesOf(buildProgram()).filter((name) => !NO_FIGURE.test(name));
  expect(commands.sort()).toEqual([...Object.keys(COMMANDS), ...ASKED_APART].sort());
  const calls = Object.keys(openStore(market.store.root));
  expect(calls.sort()).toEqual([...Object.keys(CALLS), ...CALLS_WITHOUT_FIGURES].sort());
});

describe.each([
  // What was published stays, and the load that is held has made it stale too.
  ['a run is held', ['held', 'stale'], async () => (await market.load(WRONG), replay('--strict'))],
  ['an error is published', ['suspect'], () => replay()],
  ['its correction is not replayed', ['suspect', 'stale'], () => market.load(RIGHT)],
  ['the correction is replayed', [], () => replay()],
])('when %s', (_, marks, plant) => {
  /** The held run has measured its month-ends again. */
  const among = (possible) =>
    marks.filter((mark) => possible.includes(mark) && (possible.length > 1 || !marks.includes('held')));
  beforeAll(plant);

  test.each(Object.entries(COMMANDS))('%s', async (name, [args, possible, ...others]) => {
    for (const one of [args, ...others]) {
      const { stdout, stderr } = await bmv(...name.split(' '), ...one, '--format', 'json');
      // A forecast reads the latest data, in which the held error stands.
      const expected = name === 'forecast' && marks.includes('held') ? ALL : among(possible);
      expect({ said: saidIn(stderr), fields: fieldsOf(JSON.parse(stdout)) }).toEqual({
        said: expected,
        fields: expected,
      });
    }
  });

  test('export, of each table and in each format', async () => {
    const pairs = [...TABLES.map((table) => [table, 'json']), ...FORMATS.map((format) => ['levels', format])];
    for (const [table, format] of pairs) {
      const out = READ_BACK[format] && join(tempFolder(), `table.${format}`);
      const { stderr } = await bmv(
        'export',
        table,
        'ipc',
        '--format',
        format,
        ...(out ? ['--out', out] : []),
      );
      expect([table, format, saidIn(stderr)]).toEqual([table, format, marks]);
      if (out)
        expect([table, format, fieldsOf([...(await READ_BACK[format](out))])]).toEqual([
          table,
          format,
          marks,
        ]);
    }
    const { code, stdout } = await bmv('export', 'levels', 'ipc', '--strict');
    expect([code, stdout === '']).toEqual(marks.length > 0 ? [1, true] : [0, false]);
  });

  test('each view', async () => {
    for (const view of VIEW_NAMES.filter((name) => !VIEWS_OF_DATA.includes(name))) {
      const { stdout, stderr } = await bmv('sql', `FROM ${view}`, '--format', 'json');
      expect([view, saidIn(stderr)]).toEqual([view, view === 'liquidity' ? among(['stale']) : marks]);
      if (['levels', 'reviews', 'members', 'daily_weights', 'daily_contributions'].includes(view))
        expect(fieldsOf(JSON.parse(stdout))).toEqual(marks);
    }
  });

  test('each call of the library', async () => {
    for (const [name, [args, possible]] of Object.entries(CALLS)) {
      const told = [];
      const answer = await openStore(market.store.root, { onNotice: (line) => told.push(line) })[name](
        ...args,
      );
      const expected = name === 'forecast' && marks.includes('held') ? ALL : among(possible);
      expect([name, fieldsOf(answer.toArray?.() ?? answer)]).toEqual([name, expected]);
      expect([name, saidIn([...told, ...(answer.warnings ?? [])].join())]).toEqual([name, expected]);
    }
  });

  test('the report, and status --check', async () => {
    const out = tempFolder();
    await bmv('report', '--out', out);
    const banners = readFileSync(join(out, 'indices/ipc-2x.en.html'), 'utf8').match(
      /<p class="banner.*?<\/p>/gs,
    );
    expect(saidIn(String(banners))).toEqual(marks);
    const { code, stdout } = await bmv('status', '--check', '--format', 'json');
    const kinds = JSON.parse(stdout).causes.map(({ kind }) => kind);
    expect([code, ALL.filter((mark) => kinds.includes(mark))]).toEqual([Number(marks.length > 0), marks]);
  });

  if (marks.join() !== 'suspect') return;
  test('the summary of each kind of run', async () => {
    const run = (...args) => bmv('run', ...args, '--index', 'ipc', '--in-process', '--format', 'json');
    const [backtest, review, close] = [
      await replay(),
      await run('review', '2019-06'),
      await run('close', LAST),
    ];
    expect([backtest, review, close].map(({ stderr }) => saidIn(stderr))).toEqual([marks, marks, marks]);
    const answers = [
      JSON.parse(backtest.stdout).indices,
      JSON.parse(review.stdout),
      JSON.parse(close.stdout),
    ];
    expect(answers.map(fieldsOf)).toEqual([marks, marks, marks]);
  });
});
