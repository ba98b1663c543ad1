// Measures each piece of work beside its limit or peer, as medians of whole processes.
// Usage: npm run bench -- [--runs 3] [--only load,tenfold,release,workers,peer,replay,diagnose,fund,close,scale,start] [--release DIR]
// The `release` group sets the main rows against the last release, or its build in DIR, and fails if one is a tenth worse.
import { cpSync, existsSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { renderTable } from '../dist/cli/output.js';
import {
  familyMarket,
  LAST_DAY,
  lastRelease,
  peerMarket,
  tradesMarket,
  untidyTrades,
  untimedTrades,
  witnessedMarket,
} from './markets.js';
import { bmv, emptyStore, here, medians, node, timed, together, withWorkers, WORK } from './measure.js';

const PEER = 'py-beacon-kit==0.9.7';
const { values } = parseArgs({
  options: { runs: { type: 'string', default: '3' }, only: { type: 'string' }, release: { type: 'string' } },
});
const runs = Number(values.runs);
const [rows, notes] = [[], []];

const UNITS = {
  seconds: (value) => `${value.toFixed(value < 10 ? 2 : 1)} s`,
  megabytes: (value) => `${Math.round(value)} MB`,
};
function add(row) {
  rows.push(row);
  console.error(Object.values(row).join(' | '));
}
/** Whether the ratio is at most `most`. */
function compare(work, ours, against, limit, most, unit = 'seconds') {
  const ratio = ours[unit] / limit[unit];
  add({
    work,
    measured: UNITS[unit](ours[unit]),
    against: `${UNITS[unit](limit[unit])}, ${against}`,
    ratio: `${ratio.toFixed(2)}x`,
    target: `${most}x`,
    met: ratio <= most ? 'yes' : 'NO',
  });
  return ratio <= most;
}
const memory = (work, { megabytes }) =>
  add({
    work: `peak memory, ${work}`,
    measured: UNITS.megabytes(megabytes),
    target: '1,000 MB',
    met: megabytes < 1000 ? 'yes' : 'NO',
  });

const load = (store, path) => bmv(store, 'load', path, '--in-process');
const replay = (store, years, ...more) =>
  bmv(store, 'replay', '--from', `${2021 - years}-01`, '--to', '2020-12', ...more);

/** With tolerances that nothing exceeds, so that it exits 0. They play no part in a diagnosis. */
const reconcile = (store) =>
  bmv(store, 'reconcile', 'ipc', '--return-tolerance', '9999', '--level-tolerance', '9999');

function loaded(name, market) {
  const store = emptyStore(name);
  load(store, join(market, 'history'));
  return store;
}

const GROUPS = {
  async load() {
    const [usual, untimed, untidy] = [await tradesMarket(25), await untimedTrades(), await untidyTrades()];
    const found = medians(runs, () => ({
      bare: node(here('bare-duckdb.js'), join(usual, 'trades.csv')),
      usual: load(emptyStore('trades'), usual),
      bareUntimed: node(here('bare-duckdb.js'), join(untimed, 'trades.csv'), 'last(price)'),
      untimed: load(emptyStore('trades'), untimed),
      untidy: load(emptyStore('trades'), untidy),
    }));
    compare('load 25 million trades', found.usual, 'bare DuckDB scan', found.bare, 1.5);
    compare('the same with no times', found.untimed, 'bare DuckDB scan', found.bareUntimed, 1.5);
    compare('the same with separators, dd/mm and a footer', found.untidy, 'the clean file', found.usual, 3);
    memory('25 million trades', found.usual);
  },

  async tenfold() {
    const [usual, tenfold] = [await tradesMarket(25), await tradesMarket(250)];
    const found = medians(runs, () => ({
      usual: load(emptyStore('trades'), usual),
      tenfold: load(emptyStore('trades'), tenfold),
    }));
    compare('ten times the trades', found.tenfold, '25 million', found.usual, 11);
    memory('250 million trades', found.tenfold);
  },

  async release() {
    const [market, trades] = [await familyMarket(10), await tradesMarket(25)];
    const builds = { old: values.release ?? (await lastRelease()), ours: here('..') };
    const ten = ['replay', '--from', '2011-01', '--to', '2020-12'];
    const local = '--in-process';
    // Each row gets a build's command, and leaves that build's stores as the later rows need them.
    const main = {
      'load 25 million trades': (run) => run('trades', 'load', trades, local),
      'load ten years of files': (run) => run('all', 'load', join(market, 'history'), local),
      'the IPC, ten years, first replay': (run) => run('all>ipc', ...ten, '--index', 'ipc', local),
      '39 indices, ten years, first replay': (run) => run('all', ...ten, local),
      'the same, nothing changed': (run) => run('all', ...ten, local),
      'the same on Temporal, nothing changed': (run) => run('all', ...ten),
      "one more day's close": (run) =>
        together(
          run('all>close', 'load', join(market, 'next'), local),
          run('close', 'run', 'close', LAST_DAY, local),
        ),
    };
    const brief = {
      'bmv --help': (run) => run('ipc', '--help'),
      'bmv show review': (run) => run('ipc', 'show', 'review', 'ipc', '2019-03'),
      'bmv show levels, ten years': (run) => run('ipc', 'show', 'levels', 'ipc'),
    };
    /** Runs on the build's store of that name, or with `a>b` on a fresh copy of `a` named `b`. */
    const commandOf =
      (side) =>
      (name, ...args) => {
        const [store, original] = name
          .split('>')
          .reverse()
          .map((one) => join(stores, `${side}-${one}`));
        if (original) cpSync(original, store, { recursive: true });
        return node(join(builds[side], 'dist/cli/bin.js'), ...args, '--store', store);
      };
    const inTurn = (work) =>
      Object.fromEntries(
        Object.entries(work).flatMap(([row, measure]) =>
          Object.keys(builds).map((side) => [`${side} ${row}`, measure(commandOf(side))]),
        ),
      );
    let stores;
    const found = {
      ...medians(runs, () => {
        stores = emptyStore('release');
        return inTurn(main);
      }),
      ...medians(runs * 5, () => inTurn(brief)),
    };
    const check = (work, row, unit) => {
      if (!compare(work, found[`ours ${row}`], 'the last release', found[`old ${row}`], 1.1, unit))
        process.exitCode = 1;
    };
    for (const row of Object.keys({ ...main, ...brief })) check(row, row, 'seconds');
    for (const row of ['load 25 million trades', '39 indices, ten years, first replay'])
      check(`peak memory, ${row}`, row, 'megabytes');
  },

  async workers() {
    const market = await familyMarket(10);
    const rounds = [];
    for (let round = 0; round < runs; round++) {
      const servedBy = (count) => {
        const store = loaded('workers', market);
        return withWorkers(store, count, () => replay(store, 10));
      };
      rounds.push({ one: await servedBy(1), two: await servedBy(2) });
    }
    const found = medians(runs, (round) => rounds[round]);
    compare('39 indices on Temporal, two workers', found.two, 'one worker', found.one, 0.67);
  },

  async peer() {
    const python = join(WORK, 'peer', process.platform === 'win32' ? 'Scripts/python' : 'bin/python');
    if (!existsSync(join(WORK, 'peer'))) timed('python3', ['-m', 'venv', join(WORK, 'peer')]);
    timed(python, ['-m', 'pip', 'install', '--quiet', PEER]);
    const market = await peerMarket();
    let theirs, store;
    const found = medians(runs, () => ({
      peer: (theirs = timed(python, [here('peer.py'), market, '2010-03-19', '2020-03-20'])),
      ours: together(
        load((store = emptyStore('peer')), market),
        bmv(
          store,
          'replay',
          '--from',
          '2010-03',
          '--to',
          '2020-03',
          '--rules',
          here('capped-150.yaml'),
          '--in-process',
        ),
      ),
    }));
    compare('one index, ten years, files to levels', found.ours, PEER, found.peer, 0.5);
    const peerLevels = JSON.parse(theirs.stdout);
    const levels = JSON.parse(bmv(store, 'show', 'levels', 'capped-150', '--format', 'json').stdout);
    const gap = Math.max(...levels.map(({ date, tr }) => Math.abs(tr / peerLevels[date] - 1)));
    notes.push(
      `Total return against the peer: ${levels.length} days to its ${Object.keys(peerLevels).length}, largest relative difference ${gap.toExponential(1)}.`,
    );
  },

  async replay() {
    const market = await familyMarket(10);
    const found = medians(runs, () => {
      const [local, served] = [loaded('local', market), loaded('served', market)];
      return {
        local: replay(local, 10, '--in-process'),
        served: replay(served, 10),
        localAgain: replay(local, 10, '--in-process'),
        servedAgain: replay(served, 10),
      };
    });
    compare('39 indices, ten years, on Temporal', found.served, 'in-process', found.local, 1.5);
    compare('the same, nothing changed', found.servedAgain, 'its first run', found.served, 0.1);
    compare('the same in-process, nothing changed', found.localAgain, 'its first run', found.local, 0.1);
    memory('ten-year replay on Temporal', found.served);
  },

  async diagnose() {
    const [market, witnessed] = [await familyMarket(10), await witnessedMarket()];
    const found = medians(runs, () => {
      const store = loaded('diagnose', market);
      load(store, join(witnessed, 'official_levels.csv'));
      const [replayed, sound] = [replay(store, 10, '--index', 'ipc', '--in-process'), reconcile(store)];
      load(store, join(witnessed, 'daily.csv'));
      replay(store, 10, '--index', 'ipc', '--in-process');
      return { replayed, sound, faulty: reconcile(store) };
    });
    compare('diagnose ten years of the IPC, sound', found.sound, 'replaying them', found.replayed, 1);
    compare('the same with a bad close a year', found.faulty, 'replaying them', found.replayed, 1);
  },

  async fund() {
    const market = await familyMarket(10);
    const found = medians(runs, () => {
      const store = loaded('fund', market);
      return {
        replayed: replay(store, 10, '--index', 'ipc', '--in-process'),
        simulated: bmv(
          store,
          ...'simulate ipc --fund 50bn --cost 10 --fee 25 --participation 0.2'.split(' '),
        ),
        explained: bmv(store, 'explain', 'ipc', '--to', LAST_DAY),
      };
    });
    compare('simulate ten years of the IPC', found.simulated, 'replaying them', found.replayed, 1);
    compare('explain ten years of the IPC', found.explained, 'replaying them', found.replayed, 1);
    memory('simulating ten years', found.simulated);
    memory('explaining ten years', found.explained);
  },

  async close() {
    const stored = {};
    for (const years of [2, 10]) {
      const market = await familyMarket(years);
      stored[years] = { market, store: loaded(`${years}y`, market) };
      replay(stored[years].store, years, '--in-process');
    }
    const oneMoreDay = ({ market, store }, ...more) => {
      const copy = emptyStore('close');
      cpSync(store, copy, { recursive: true });
      return together(load(copy, join(market, 'next')), bmv(copy, 'run', 'close', LAST_DAY, ...more));
    };
    const found = medians(runs, () => ({
      two: oneMoreDay(stored[2]),
      ten: oneMoreDay(stored[10]),
      twoLocal: oneMoreDay(stored[2], '--in-process'),
      tenLocal: oneMoreDay(stored[10], '--in-process'),
    }));
    compare("one more day's close, ten years stored", found.ten, 'two years stored', found.two, 1.2);
    compare('the same in-process', found.tenLocal, 'two years stored', found.twoLocal, 1.2);
  },

  async scale() {
    const [usual, wide, long] = [await familyMarket(2), await familyMarket(2, 1500), await familyMarket(20)];
    const fromFiles = (market, years) => {
      const store = emptyStore('scale');
      return together(load(store, join(market, 'history')), replay(store, years, '--in-process'));
    };
    const found = medians(runs, () => ({
      usual: fromFiles(usual, 2),
      wide: fromFiles(wide, 2),
      long: fromFiles(long, 20),
    }));
    compare('ten times the series: 1,500', found.wide, '150 series, two years', found.usual, 11);
    compare('ten times the years: twenty', found.long, '150 series, two years', found.usual, 11);
    notes.push(
      `Peak memory: ${Math.round(found.wide.megabytes)} MB with 1,500 series, ${Math.round(found.long.megabytes)} MB over twenty years.`,
    );
  },

  async start() {
    const store = loaded('start', await familyMarket(10));
    replay(store, 10, '--index', 'ipc', '--in-process');
    const found = medians(runs * 5, () => ({
      bare: node(here('bare-duckdb.js')),
      help: bmv(store, '--help'),
      review: bmv(store, 'show', 'review', 'ipc', '2019-03'),
      levels: bmv(store, 'show', 'levels', 'ipc'),
    }));
    compare('bmv --help', found.help, 'opening DuckDB', found.bare, 2);
    compare('bmv show review', found.review, 'opening DuckDB', found.bare, 2);
    compare('bmv show levels, ten years', found.levels, 'opening DuckDB', found.bare, 2);
  },
};

const chosen = values.only?.split(',') ?? Object.keys(GROUPS);
if (!(runs >= 1) || chosen.some((name) => !(name in GROUPS))) {
  console.error(`Usage: npm run bench -- [--runs 3] [--only ${Object.keys(GROUPS)}] [--release DIR]`);
  process.exit(2);
}
for (const name of chosen) await GROUPS[name]();
const columns = ['work', 'measured', 'against', 'ratio', 'target', 'met'].map((key) => ({ key }));
console.log(
  `Medians of ${runs} on ${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}\n`,
);
console.log([renderTable(columns, rows), '', ...notes].join('\n'));
