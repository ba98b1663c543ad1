import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { describe, expect, test } from 'vitest';
import { nonNegative } from '../../analysis/solve/least-squares.js';
import { solveIn } from '../../analysis/solve/solve.js';
import { rulebooksOf } from '../../ledger/inputs/rulebooks.js';
import { Market } from '../../methodology/market/market.js';
import { FOLLOWED } from '../../methodology/results.js';
import { Timetable } from '../../methodology/schedule.js';
import { bmv, bmvJson, folderWith } from '../support/cli.js';
import { marketDataOf } from '../support/rows/market-data.js';
import { codes } from '../support/rows/tables.js';
import { DAYS, marketWithBasket } from '../support/solved-market.js';

const BP = 1e-4;
const rulebooks = rulebooksOf({ scope: FOLLOWED }, undefined);

function solved({ tables }, options = {}) {
  const data = marketDataOf(tables);
  const context = {
    market: new Market(data),
    timetable: new Timetable(rulebooks, data.calendar, data.tables.decisions),
    rulebook: (index) => rulebooks.get(index),
  };
  return solveIn(context, { index: 'ipc', from: DAYS[0], to: DAYS.at(-1), ...options });
}

/** The right members, each within its own uncertainty and within so many basis points. */
function expectBasket({ members }, { weights }, most = 0.5) {
  expect(members.map(({ series }) => series).sort()).toEqual([...weights.keys()]);
  for (const { series, weight, uncertainty } of members)
    expect(Math.abs(weight - weights.get(series))).toBeLessThan(Math.min(Number(uncertainty), most * BP));
}

function expectSteps({ steps }, expected) {
  expect(steps.map(({ date }) => date)).toEqual(expected.map(({ date }) => date));
  steps.forEach(({ size }, i) => expect(Math.abs(size - expected[i].size)).toBeLessThan(0.05 * BP));
}

const said = ({ warnings }) =>
  warnings.map(({ code, series, dates }) => [code, series, dates].filter(Boolean).join(' '));

function spoil({ tables }, day, factorOf) {
  tables.daily.filter(({ date }) => date === DAYS[day]).forEach((row, i) => (row.close *= factorOf(i)));
}

test('no amount is negative, unless it is free', () => {
  // (1, 3) is 3 (1, 1) - 2 (1, 0). Without the second, the nearest multiple of (1, 1) is its mean, 2.
  const columns = [
    [1, 0],
    [1, 1],
  ];
  expect(nonNegative(columns, [1, 3])).toEqual([0, expect.closeTo(2, 9)]);
  expect(nonNegative(columns, [1, 3], 1)).toEqual([expect.closeTo(-2, 9), expect.closeTo(3, 9)]);
});

describe('from levels rounded to cents', () => {
  test.each([1, 2, 3])('a sound market gives its basket and names nothing (seed %i)', (seed) => {
    const market = marketWithBasket({ seed });
    const solution = solved(market);
    expectBasket(solution, market);
    expect(solution).toMatchObject({ from: DAYS[0], to: DAYS[59], steps: [], badDays: [], warnings: [] });
    // Rounding to a cent has a deviation of 0.01 / √12.
    expect(Math.abs(solution.residual - 0.0029)).toBeLessThan(0.001);
    for (const { series, lastWeight } of solution.members)
      expect(Math.abs(lastWeight - market.lastWeights.get(series))).toBeLessThan(0.5 * BP);
  });

  const happenings = [
    { day: 12, series: 2, special: 0.02 },
    { day: 25, series: 0, split: 3 },
    { day: 40, series: 0, special: 0.05 },
  ];

  test('loaded events leave nothing to find', () => {
    const market = marketWithBasket({ happenings: happenings.map((one) => ({ ...one, loaded: true })) });
    const solution = solved(market);
    expectBasket(solution, market);
    expect(solution).toMatchObject({ steps: [], warnings: [] });
  });

  test('the same events are found when they are not loaded', () => {
    const market = marketWithBasket({ happenings });
    const solution = solved(market);
    expectBasket(solution, market);
    expectSteps(solution, market.steps);
    expect(said(solution)).toEqual([
      `solve.divisor ${DAYS[12]}`,
      `solve.split S01 ${DAYS[25]}`,
      `solve.divisor ${DAYS[40]}`,
    ]);
    expect(Number(solution.warnings[1].facts.percent)).toBeCloseTo(200, 1);
  });

  test('a member that goes is found, and a second list is without it', () => {
    const market = marketWithBasket({ happenings: [{ day: 30, series: 9, count: 0 }] });
    const solution = solved(market);
    expectBasket(solution, market);
    expect(said(solution)).toEqual([`solve.count S10 ${DAYS[30]}`]);
    expect(solution.lists.map(({ date, members }) => [date, members.length])).toEqual([
      [DAYS[0], 35],
      [DAYS[29], 34],
    ]);
  });

  test.each([1, 2])('two bad days and a step are told apart with few days to spare (seed %i)', (seed) => {
    const market = marketWithBasket({ seed, days: 46, happenings: [happenings[0]] });
    spoil(market, 20, (i) => 1 + 0.01 * Math.sin(i));
    spoil(market, 33, (i) => (i === 4 ? 10 : 1));
    const solution = solved(market);
    expectBasket(solution, market, 1);
    expectSteps(solution, market.steps);
    expect(solution.badDays.map(({ date }) => date)).toEqual([DAYS[20], DAYS[33]]);
  });

  test('if the first day is bad, the weights are those of the second', () => {
    const market = marketWithBasket({});
    spoil(market, 0, (i) => (i === 0 ? 1.1 : 1));
    const solution = solved(market);
    expectBasket(solution, { weights: new Map([...marketWithBasket({ days: 2 }).lastWeights].slice(0, 35)) });
    expect([solution.from, solution.lists[0].date]).toEqual([DAYS[1], DAYS[1]]);
    // The closes are too high by a tenth of that series' weight.
    expect(Number(solution.badDays[0].size)).toBeCloseTo(0.1 * market.weights.get('S01'), 5);
  });

  test('the members stand out among more series than days', () => {
    const market = marketWithBasket({ series: 70, members: 20, happenings: [happenings[0]] });
    const solution = solved(market);
    expectBasket(solution, market);
    expectSteps(solution, market.steps);
  });

  test('a low level has few digits, and the uncertainties say so', () => {
    const market = marketWithBasket({ level: 200, series: 12, members: 10 });
    const solution = solved(market);
    expectBasket(solution, market, 20);
    expect(Math.max(...solution.members.map(({ uncertainty }) => uncertainty))).toBeGreaterThan(3 * BP);
  });
});

describe('it refuses, and says what it needs', () => {
  test('with too few days, which naming the members can mend', () => {
    expect(() => solved(marketWithBasket({ days: 25 }))).toThrow(
      /Too few days: 25 .* 37 series apart takes 42 days/,
    );
    const wide = marketWithBasket({ series: 90, members: 20, days: 26 });
    expect(() => solved(wide)).toThrow(/Too few days/);
    expectBasket(solved(wide, { series: codes('S', 1, 20) }), wide, 2);
  });

  test('with a review inside the range, wherever the committee has moved it', () => {
    const market = marketWithBasket({});
    market.tables.decisions = [
      { index: 'ipc', action: 'move', date: DAYS[10], review: '2019-03', reason: 'late' },
    ];
    expect(() => solved(market)).toThrow(`--to ${DAYS[10]}, or --from ${DAYS[10]}`);
    expect(solved(market, { from: DAYS[10] }).members).toHaveLength(35);
  });

  test('when a member has no closes', () => {
    const market = marketWithBasket({ series: 12, members: 10 });
    market.tables.daily = market.tables.daily.filter(({ series }) => series !== 'S10');
    expect(() => solved(market)).toThrow(/No basket of the 11 series .* closes of every member/);
  });

  test('when two series move as one', () => {
    const market = marketWithBasket({ series: 12, members: 10 });
    const twin = market.tables.daily.filter(({ series }) => series === 'S03');
    market.tables.daily
      .filter(({ series }) => series === 'S12')
      .forEach((row, t) => (row.close = 2 * twin[t].close));
    expect(() => solved(market)).toThrow(/cannot settle the weights of (S03|S12)\./);
  });

  test('without levels, or for a formula', () => {
    const market = marketWithBasket({ days: 5 });
    expect(() => solved(market, { index: 'inmex' })).toThrow(/Load daily and official_levels/);
    expect(() => solved(market, { index: 'ipc-2x' })).toThrow(/follows a formula/);
  });
});

test('its list loads, follows the official level, and is called derived wherever it is read', async () => {
  const happenings = [
    { day: 12, series: 2, special: 0.02, loaded: true },
    { day: 20, series: 1, count: 1.2 },
  ];
  const market = marketWithBasket({ series: 12, members: 10, days: 40, happenings });
  const cwd = folderWith(
    Object.fromEntries(
      Object.entries(market.tables).map(([name, rows]) => [`${name}.csv`, stringify(rows, { header: true })]),
    ),
  );
  const run = (...args) => bmv(args, { cwd });
  const solving = ['solve', 'ipc', '--from', DAYS[0], '--to', DAYS[39]];
  await run('load', '.', '--in-process');
  const solution = await bmvJson([...solving, '--out', 'constituents.csv'], { cwd });
  expectBasket(solution, market);
  expectSteps(solution, market.steps.slice(1));

  expect(await run(...solving, '--out', 'daily.csv')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('exists'),
  });
  expect(readFileSync(join(cwd, 'daily.csv'), 'utf8')).toMatch(/^date,series,close/);

  await run('load', 'constituents.csv', '--in-process');
  const replay = await run('replay', '--follow-official', '--in-process');
  const shown = await run('show', 'levels', 'ipc@official', '--format', 'json');
  const gaps = JSON.parse(shown.stdout).map(({ pr }, t) =>
    Math.abs(pr - market.tables.official_levels[t].level),
  );
  expect(gaps).toHaveLength(40);
  expect(Math.max(...gaps)).toBeLessThan(0.02);
  const review = await run('show', 'review', 'ipc@official');
  const reconciled = await run('reconcile', 'ipc@official');
  for (const { stdout, stderr } of [replay, shown, review, reconciled])
    expect(stdout + stderr).toContain('is derived');
  expect(await bmvJson(['sql', 'SELECT DISTINCT derived FROM constituents'], { cwd })).toEqual([
    { derived: true },
  ]);
});
