// Twelve members of about equal weight, whose prices wander. The official levels are worked out here from the true ones.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { acceptFindings, listFindings } from '../../analysis/findings.js';
import { openStore } from '../../index.js';
import { load } from '../../ingest/load.js';
import { revert } from '../../ingest/versions.js';
import { inEnglish } from '../../notices/words.js';
import { bmv, folderWith, tempFolder } from '../support/cli.js';
import { calendar, codes, marketOf, steps, TestMarket, wandering } from '../support/market.js';

const [FIRST, DAY, NEXT, LAST] = ['2019-03-15', '2019-04-10', '2019-04-11', '2019-04-30'];
const SERIES = codes('A', 1, 12);
const PATHS = Object.fromEntries(
  SERIES.map((code, i) => [code, wandering(i + 1, '2018-08-01', '2019-06-30')]),
);
const STRICT = { strict: true };

/** `price` and `shares` are scripts of multiples, by series. */
const worldOf = ({ price = {}, shares = {} } = {}) => ({
  price: (code, day) => Number((PATHS[code](day) * (price[code]?.(day) ?? 1)).toFixed(4)),
  shares: (code, day) => 2e8 * (shares[code]?.(day) ?? 1),
});
const from = (day, factor) => steps(1, { [day]: factor });
const only = (day, factor) => (on) => (on === day ? factor : 1);

/** Each day's return is that of the day's shares, from the closes before. */
function officialOf(world, to = LAST, members = SERIES) {
  let level = 40000;
  return calendar.businessDays(FIRST, to).map((date) => {
    const valueAt = (day) =>
      members.reduce((sum, code) => sum + world.shares(code, date) * world.price(code, day), 0);
    if (date > FIRST) level *= valueAt(date) / valueAt(calendar.shift(date, -1));
    return { index: 'ipc', date, level: level.toFixed(2) };
  });
}

const holdingsOf = (world, ...days) =>
  days.flatMap((date) =>
    SERIES.map((series) => ({
      ...{ index: 'ipc', date, series },
      ...{ index_shares: world.shares(series, date) / 100, price: world.price(series, date) },
    })),
  );

function loaded(world, tables = {}, figures = {}, to = LAST) {
  const series = SERIES.map((code) => [
    code,
    { price: (day) => world.price(code, day), shares: (day) => world.shares(code, day), ...figures[code] },
  ]);
  return marketOf({ from: '2018-08', to, series: Object.fromEntries(series), ...tables });
}

const replay = (market, more = {}, indices = ['ipc'], to = '2019-04') =>
  market.replay('2019-03', to, indices, more);
const listed = (market, status) => listFindings(market).filter((one) => one.status === status);
const clearings = (market) =>
  listed(market, 'cleared').map(({ id, cleared }) => `${id} ${inEnglish(cleared)}`);
const ids = (market, status) => listed(market, status).map(({ id }) => id);

const CRASH = worldOf({ price: { A01: from(DAY, 0.6) } });

test('a fall that the official level has too is cleared, in every index and for the next review', async () => {
  const market = await loaded(CRASH, { official_levels: officialOf(CRASH, '2019-06-28') }, {}, '2019-06-28');
  await replay(market, STRICT, ['ipc', 'inmex', 'ipc-2x'], '2019-06');
  expect(clearings(market)).toEqual([
    `possible-split:A01:${DAY} Cleared by the official ipc level of ${DAY}, which has the same move.`,
  ]);
  expect(market.levels('inmex').some(({ suspect }) => suspect)).toBe(false);
  const { stdout } = await bmv(['findings', '--store', market.store.root]);
  expect(stdout).toMatch(/possible-split:A01:2019-04-10 {2}cleared\n.*\n {2}Cleared by the official/);

  // Had it been a split, the official level would not have moved. That is still one finding.
  await market.load({ official_levels: officialOf(worldOf(), '2019-06-28') });
  await expect(replay(market, STRICT, ['ipc'], '2019-06')).rejects.toThrow(
    /A01 jumps like an unrecorded split/,
  );
  expect(ids(market, 'held')).toEqual([`possible-split:A01:${DAY}`]);
});

test('the next holdings clear a fall and a count, but not a split or a count that they lack', async () => {
  const changes = { price: { A01: from(DAY, 0.6), A02: from(NEXT, 0.5) }, shares: { A03: from(DAY, 2) } };
  const ours = worldOf({ ...changes, shares: { ...changes.shares, A04: from(DAY, 2) } });
  const truth = worldOf({ ...changes, shares: { ...changes.shares, A02: from(NEXT, 2) } });
  const market = await loaded(
    ours,
    { constituents: holdingsOf(truth, '2019-03-29', LAST) },
    {},
    '2019-06-28',
  );
  await replay(market, {}, ['ipc'], '2019-06');
  expect(clearings(market).sort()).toEqual([
    expect.stringMatching(/^possible-split:A01.* holdings of 2019-03-29 and 2019-04-30/),
    expect.stringMatching(/^share-jump:A03.* holdings of 2019-04-30/),
  ]);
  expect(ids(market, 'suspect').sort()).toEqual([`possible-split:A02:${NEXT}`, `share-jump:A04:${DAY}`]);
});

test("that day's holdings alone clear a fall, but not a split, although their price is the same", async () => {
  const price = { A01: from(DAY, 0.6), A02: from(DAY, 0.5) };
  const constituents = holdingsOf(worldOf({ price, shares: { A02: from(DAY, 2) } }), DAY);
  const market = await loaded(worldOf({ price }), { constituents });
  await replay(market);
  expect(clearings(market)).toEqual([
    expect.stringMatching(/^possible-split:A01.* holdings of 2019-04-10, whose weight/),
  ]);
  expect(ids(market, 'suspect')).toEqual([`possible-split:A02:${DAY}`]);
});

test('the official levels after a count clear it if they follow it', async () => {
  const world = worldOf({ shares: { A03: from('2019-02-15', 2) } });
  const market = await loaded(world, { official_levels: officialOf(world) });
  await replay(market, STRICT);
  await replay(market, STRICT, ['inmex']);
  expect(clearings(market)).toEqual([expect.stringMatching(/^share-jump:A03.* official ipc levels from/)]);
  await market.load({ official_levels: officialOf(worldOf()) });
  await replay(market);
  expect(ids(market, 'suspect')).toEqual(['share-jump:A03:2019-02-15']);
});

test('three companies of one industry that fall together have not split, but one that falls alone may have', async () => {
  const price = { A01: from(DAY, 0.62), A02: from(DAY, 0.7), A03: from(DAY, 0.66), A04: from(DAY, 0.65) };
  const figures = { A01: { industry: 2331 }, A02: { industry: 2331 }, A03: { industry: 2331 } };
  const market = await loaded(worldOf({ price }), {}, figures);
  await replay(market);
  expect(
    ids(market, 'cleared')
      .map((id) => id.split(':')[1])
      .sort(),
  ).toEqual(['A01', 'A02', 'A03']);
  expect(ids(market, 'suspect')).toEqual([`possible-split:A04:${DAY}`]);
});

const AROUND = calendar.businessDays('2019-04-08', '2019-04-12');
const LAYOUTS = {
  yahoo: ['Date,Open,High,Low,Close,Adj Close,Volume', (day, close) => `${day},1,1,1,${close},${close},`],
  bloomberg: ['Date,PX_LAST', (day, close) => `${day},${close}`],
  unnamed: ['Date,Open,High,Low,Close', (day, close) => `${day},1,1,1,${close}`],
  plain: ['date,series,close', (day, close, code) => `${day},${code},${close}`],
};

/** The path of a file with one series' closes. */
function fileOf(layout, world, days = AROUND, code = 'A01') {
  const name = layout === 'plain' ? 'daily.csv' : `${layout}_${code}.csv`;
  const [header, line] = LAYOUTS[layout];
  const lines = days.map((day) => line(day, world.price(code, day), code));
  return join(folderWith({ [name]: [header, ...lines, ''].join('\n') }), name);
}
const loadFiles = (market, ...paths) => load(market.store, { paths });

test("a second vendor's equal closes release a held fall in every index, until they are reverted", async () => {
  const market = await loaded(CRASH, {}, {}, '2019-04-12');
  const id = `possible-split:A01:${DAY}`;
  await expect(replay(market, STRICT)).rejects.toThrow(/A01 jumps like an unrecorded split/);
  // A copy of our own closes, closes as traded, and a file that lacks the day before.
  const withoutEve = AROUND.filter((day) => day !== '2019-04-09');
  const idle = [fileOf('plain', CRASH), fileOf('bloomberg', CRASH), fileOf('yahoo', CRASH, withoutEve)];
  expect(await loadFiles(market, ...idle)).toMatchObject({ version: 1, changed: false });

  expect(await loadFiles(market, fileOf('yahoo', CRASH))).toMatchObject({ version: 2, changed: true });
  expect(await loadFiles(market, fileOf('yahoo', CRASH))).toMatchObject({ version: 2, changed: false });
  await replay(market, STRICT, ['ipc', 'inmex']);
  expect(clearings(market)).toEqual([
    `${id} Cleared by the Yahoo closes in yahoo_A01.csv, which have the same move.`,
  ]);

  expect(revert(market.store, 1)).toEqual({ version: 3, changed: true });
  await replay(market, {}, ['ipc', 'inmex']);
  expect(ids(market, 'suspect')).toEqual([id]);
});

test('a fall is confirmed only by another vendor that has the same one', async () => {
  const fall = (code, layout, factor = 0.6, days = AROUND) =>
    fileOf(layout, worldOf({ price: { [code]: from(DAY, factor) } }), days, code);
  const market = new TestMarket();
  const rows = SERIES.map((code) => `${code},${code},equity\n`).join('');
  await loadFiles(
    market,
    folderWith({ 'securities.csv': `series,issuer,type\n${rows}` }),
    ...[fall('A01', 'plain'), fall('A01', 'yahoo'), fall('A02', 'yahoo'), fall('A02', 'plain')],
    ...[fall('A03', 'yahoo'), fall('A04', 'plain'), fall('A05', 'yahoo', 0.6, AROUND.slice(0, 3))],
  );
  // A03 nearly agrees, A04 disagrees, and A05 comes in a longer download and in a copy.
  await loadFiles(
    market,
    fall('A03', 'bloomberg', 0.601),
    fall('A04', 'yahoo', 0.5),
    fall('A05', 'yahoo'),
    fall('A05', 'plain'),
  );
  expect(clearings(market)).toEqual([
    expect.stringMatching(/^possible-split:A01.* Yahoo closes in yahoo_A01.csv/),
    expect.stringMatching(/^possible-split:A02.* Yahoo closes in yahoo_A02.csv/),
    expect.stringMatching(/^possible-split:A03.* Bloomberg closes in bloomberg_A03.csv/),
  ]);
  expect(ids(market, 'open')).toEqual(
    expect.arrayContaining([`possible-split:A04:${DAY}`, `possible-split:A05:${DAY}`]),
  );
});

test("a download whose vendor cannot be told may be Yahoo's, so Yahoo does not confirm it", async () => {
  const market = new TestMarket();
  await loadFiles(market, fileOf('unnamed', CRASH), fileOf('yahoo', CRASH));
  expect(ids(market, 'open')).toContain(`possible-split:A01:${DAY}`);
});

test('a diagnosed gap is held, and stays accepted as days are added', async () => {
  // A payment of 12% is under every check's limit. It is 12% of a twelfth of the index, or about 100 bp.
  const paid = worldOf({ price: { A05: from(DAY, 0.88) } });
  const official = officialOf(paid).map((row) => {
    const [without, withFall] = [worldOf(), paid].map((world) => officialOf(world, DAY).at(-1).level);
    return row.date < DAY ? row : { ...row, level: ((row.level * without) / withFall).toFixed(2) };
  });
  const market = await loaded(paid, { official_levels: official.filter(({ date }) => date <= NEXT) });
  await expect(replay(market, STRICT)).rejects.toThrow(/parts from the official one on 2019-04-10.* A05/);
  expect(acceptFindings(market, [], 'Known')).toHaveLength(1);
  await market.load({ official_levels: official });
  await replay(market, STRICT);
  expect(ids(market, 'accepted')).toEqual([expect.stringMatching(/^official-gap:ipc:2019-04-10:-\d+bp$/)]);
});

test('a count that is 40% too high is one finding, through a review', async () => {
  const official_levels = officialOf(worldOf(), '2019-06-28');
  const market = await loaded(
    worldOf({ shares: { A07: from('2019-02-15', 1.4) } }),
    { official_levels },
    {},
    '2019-06-28',
  );
  await replay(market, { suspectAbove: 1 }, ['ipc'], '2019-06');
  expect(listFindings(market).map(({ id, status }) => [id, status])).toEqual([
    ['official-gap:A07:2019-02-15', 'suspect'],
  ]);
});

test('levels say whether they are checked, and official ones that come late restate nothing', async () => {
  const market = await loaded(worldOf());
  const official = officialOf(worldOf());
  await market.load({ official_levels: official.slice(0, 1) });
  await replay(market);
  const before = market.levels('ipc');
  expect(before.some((level) => 'checked' in level)).toBe(false);

  // The last is missing, and one is 50 bp too high from a day on, which no series explains.
  const stepped = official.map((row) =>
    row.date < DAY ? row : { ...row, level: (row.level * 1.005).toFixed(2) },
  );
  await market.load({ official_levels: stepped.slice(0, -1) });
  expect((await market.answer((published) => ({ levels: published.levels('ipc') }))).stale).toBeUndefined();
  await market.run({ kind: 'close', date: LAST, strict: true, unattended: true });
  const { levels, warnings } = await market.answer((published) => ({ levels: published.levels('ipc') }));
  expect(levels).toMatchObject(before);
  expect(market.levelsLedger('ipc').version).toBe(1);
  expect(levels.filter(({ checked }) => !checked).map(({ date }) => date)).toEqual([FIRST, LAST]);
  const off = levels.filter(({ gap }) => Math.abs(gap) > 1e-6);
  expect(off.map(({ date, gap }) => [date, Number(gap)])).toEqual([[DAY, expect.closeTo(1 / 1.005 - 1, 5)]]);
  expect(warnings).toContainEqual(expect.stringMatching(/by up to 50 bp .* no one input explains it/));

  const library = openStore(market.store.root, { onNotice: () => {} });
  const table = await library.table('levels', 'ipc');
  expect([...table.getChild('checked')]).toEqual(levels.map(({ checked }) => checked));
  const query = 'SELECT date FROM levels WHERE NOT checked OR abs(gap) > 1e-6 ORDER BY date';
  expect((await library.sql(query)).map(({ date }) => date)).toEqual([FIRST, DAY, LAST]);
});

test.each([
  ['by a few percent', [1.04, 1.03, 1.05, 1.02, 1.04, 1.03], /^official-gap:ipc:2019-04-10/],
  ['by far', [1.5, 1.6, 1.3, 1.7], /^bad-day:2019-04-10/],
])("a vendor's bad day, with closes that are off %s, is one finding", async (_, factors, id) => {
  const price = Object.fromEntries(factors.map((factor, i) => [SERIES[i], only(DAY, factor)]));
  const market = await loaded(worldOf({ price }), { official_levels: officialOf(worldOf()) });
  await replay(market, {}, ['ipc', 'ipc-2x']);
  expect(listFindings(market).map((one) => [one.id, one.status])).toEqual([
    [expect.stringMatching(id), 'suspect'],
  ]);
  expect(market.levels('ipc').flatMap(({ date, suspect }) => (suspect ? date : []))).toEqual([DAY]);
});

test('a dead feed is raised to the loss that the index took when it dropped the series', async () => {
  const still = (day) => (day < DAY ? 1 : PATHS.A06('2019-04-09') / PATHS.A06(day));
  const dropped = worldOf({ price: { A06: from(DAY, 0) } });
  const market = await loaded(
    worldOf({ price: { A06: still } }),
    { official_levels: officialOf(dropped) },
    { A06: { volume: steps(1e6, { [DAY]: 0 }) } },
  );
  await replay(market);
  const values = SERIES.map((code) => dropped.price(code, '2019-04-09'));
  const weight = values[5] / values.reduce((sum, value) => sum + value);
  const [{ finding, effects, shown }, ...others] = listed(market, 'suspect');
  expect([finding.series, finding.spoils, inEnglish(shown)]).toEqual([
    'A06',
    'idle',
    expect.stringMatching(DAY),
  ]);
  expect(effects[0].size / 1e4).toBeCloseTo(weight / (1 - weight), 2);
  expect(others.filter(({ id }) => id.startsWith('official-gap'))).toEqual([]);

  const out = tempFolder();
  await bmv(['report', '--out', out, '--store', market.store.root]);
  expect(readFileSync(join(out, 'indices/ipc.en.html'), 'utf8')).toMatch(/Largest gaps.*10 Apr 2019.*A06/s);
});

test('a gap is only a warning while an official member has no prices', async () => {
  const world = worldOf();
  const market = await marketOf({
    ...{ from: '2018-08', to: LAST, official_levels: officialOf(world) },
    series: Object.fromEntries(SERIES.slice(1).map((code) => [code, { price: PATHS[code], shares: 2e8 }])),
    constituents: SERIES.map((series) => ({
      index: 'ipc',
      date: '2019-03-29',
      series,
      weight: (1 / 12).toFixed(4),
    })),
  });
  await replay(market, STRICT);
  const { warnings } = await market.answer((published) => ({ levels: published.levels('ipc') }));
  expect(warnings).toContainEqual(expect.stringMatching(/while some official members have no prices/));
});
