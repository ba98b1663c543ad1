import { beforeAll, describe, expect, test } from 'vitest';
import { reconcile } from '../../analysis/reconcile/reconcile.js';
import { MARCH, publishedMarket } from '../support/analyst-market.js';
import { bmv } from '../support/cli.js';
import { calendar, listOf } from '../support/market.js';

const TOLERANCES = { members: 0, weight: '0.0005', return: '0.0002', level: '0.001' };
/** BIG* gains 10% on 25% and A01 loses 4% on 7.5% on 2 April. Nothing else moves the price level. */
const levelOn = (date) => (date < '2019-04-02' ? 100 : 102.2);
const officialLevels = (days, level = levelOn) =>
  days.map((date) => ({ index: 'ipc', date, level: level(date) }));
const weighted = (date, values) => {
  const total = Object.values(values).reduce((a, b) => a + b);
  return Object.entries(values).map(([series, value]) => ({
    index: 'ipc',
    date,
    series,
    weight: (value / total).toFixed(10),
  }));
};
const APRIL = { ...MARCH, 'BIG*': 220, A01: 57.6, A02: 54 };

let market;
const run = (range = {}, tolerances = {}) =>
  reconcile(market, 'ipc', { ...TOLERANCES, ...tolerances }, range);
const command = (...args) => bmv(['reconcile', 'ipc', '--store', market.store.root, ...args]);
const ofKind = ({ differences }, wanted) => differences.filter(({ kind }) => kind === wanted);

beforeAll(async () => {
  market = await publishedMarket();
});

test('with nothing to compare it refuses rather than passes', async () => {
  await expect(run()).rejects.toThrow('No official row of ipc falls on a day to compare');
});

test('figures that agree are within tolerance', async () => {
  await market.load({
    official_levels: officialLevels(calendar.businessDays('2019-03-15', '2019-06-17')),
    constituents: [...weighted('2019-03-29', MARCH), ...weighted('2019-04-30', APRIL)],
  });
  const result = await run();
  expect(result).toMatchObject({
    withinTolerance: true,
    differences: [],
    members: { matched: 13, withData: 13, reconstitutions: [{ review: '2019-03', listDate: '2019-03-29' }] },
    levels: [{ variant: 'pr', medianAbsoluteReturnError: '0.000000000000', finalGap: '0.000000000000' }],
  });
  expect(Number(result.weights.largestAbsoluteError)).toBeLessThan(1e-9);
  expect((await command()).code).toBe(0);
});

describe('figures that differ', () => {
  test('a wrong level is two return errors that undo each other', async () => {
    await market.load({ official_levels: officialLevels(['2019-03-26'], () => 101) });
    const result = await run({ from: '2019-03-25', to: '2019-03-28' });
    expect(ofKind(result, 'return')).toMatchObject([
      {
        from: '2019-03-26',
        size: '-0.010000000000',
        cause: expect.stringContaining('The gap of 2019-03-26 is undone'),
      },
      { from: '2019-03-27', size: (1 - 100 / 101).toFixed(12) },
    ]);
    // The four errors are 0, 1%, 1/101 and 0.
    expect(result.levels[0].medianAbsoluteReturnError).toBe((1 / 101 / 2).toFixed(12));
    expect((await run({}, { return: '0.01', level: '0.01' })).withinTolerance).toBe(true);
  });

  test('the command exits 1 beyond the tolerances it is given', async () => {
    expect((await command('--return-tolerance', '99', '--level-tolerance', '100')).code).toBe(1);
    expect((await command('--return-tolerance', '100', '--level-tolerance', '100')).code).toBe(0);
  });

  test('a level on a closed day points to the calendar', async () => {
    await market.load({ official_levels: officialLevels(['2019-05-01']) });
    expect(ofKind(await run(), 'calendar')).toMatchObject([
      { from: '2019-05-01', cause: expect.stringContaining('holidays') },
    ]);
  });

  test('a wrong weight ranks first among weights, with the shares it implies', async () => {
    await market.load({ constituents: weighted('2019-04-30', { ...APRIL, A04: 66 }) });
    const [worst] = ofKind(await run(), 'weight');
    expect(worst).toMatchObject({
      subject: 'A04',
      cause: expect.stringContaining('10.0% more index shares'),
    });
    expect(Number(worst.size)).toBeCloseTo(60 / 811.6 - 66 / 817.6, 8);
  });

  test('members are told apart: without data, failing a rule, and changed late', async () => {
    const ours = Object.keys(MARCH);
    const lagging = ours.filter((series) => series !== 'SLOW');
    await market.load({
      constituents: [
        ...listOf('ipc', '2019-03-29', [...lagging, 'THIN', 'GHOST']),
        ...listOf('ipc', '2019-04-30', [...ours, 'THIN', 'GHOST']),
      ],
    });
    const result = await run();
    expect(result.members.reconstitutions).toMatchObject([
      {
        listDate: '2019-04-30',
        official: 15,
        withData: 14,
        matched: 13,
        missing: ['THIN'],
        withoutData: ['GHOST'],
      },
    ]);
    const causes = Object.fromEntries(result.differences.map(({ subject, cause }) => [subject, cause]));
    expect(causes.GHOST).toContain('no data');
    expect(causes.THIN).toContain('IWF 5.0%, needs ≥ 10.0%');
    expect(causes['2019-03 review']).toContain('(SLOW in) came late, between 2019-03-29 and 2019-04-30');
    expect(ofKind(result, 'extra')).toEqual([]);
  });
});
