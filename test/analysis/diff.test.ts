import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { chooseDiff } from '../../cli/answers/diff.js';
import { storeRulebook } from '../../ledger/inputs/what-ifs.js';
import { Published } from '../../ledger/reading/published.js';
import { bySeries, publishedMarket } from '../support/analyst-market.js';
import { bmv, folderWith } from '../support/cli.js';

let market;
const replay = (more = {}) =>
  market.replay('2019-03', '2019-06', more.rules ? undefined : ['ipc', 'inmex'], more);
const diff = (index, ...rest) => chooseDiff(market, index, rest);
const rulebook = (text) =>
  storeRulebook(market.store, join(folderWith({ 'rules.yaml': text }), 'rules.yaml'));

beforeAll(async () => {
  market = await publishedMarket(['ipc', 'inmex']);
});

test('with one version there is nothing to compare', async () => {
  await expect(diff('ipc', '2019-03')).rejects.toThrow('only one version');
  await expect(diff('ipc', '2019-13')).rejects.toThrow('not a review');
});

test('two reviews differ by the member that left between them', async () => {
  const result = await diff('ipc', '2019-03', '2019-06');
  expect(result).toMatchObject({ kind: 'reviews', added: [], removed: ['A08'], rules: [] });
  const members = bySeries(result.members);
  expect(members.A08).toMatchObject({
    difference: '-0.075000000000',
    reason: 'left on 2019-05-07 (delisting)',
  });
  // Besides BIG*, June's FMC is 400 less A08's 40, A01's fall of 1.6 and A02's payout of 4.
  expect(Number(members.A04.after)).toBeCloseTo((0.75 * 40) / 354.4, 11);
  expect(members['BIG*']).toBeUndefined();
});

describe('a corrected dividend', () => {
  const staleness = async () =>
    (await market.answer(({ behind }) => behind.levels('ipc'))).warnings.filter((one) =>
      one.startsWith('Stale'),
    );

  test('makes results stale until the next replay, which a row of a later day does not', async () => {
    await market.load({ events: [{ date: '2019-07-10', series: 'A04', type: 'dividend', amount: 9 }] });
    expect(await staleness()).toEqual([]);
    await market.load({ events: [{ date: '2019-04-10', series: 'A04', type: 'dividend', amount: 3 }] });
    expect(await staleness()).toEqual([expect.stringContaining('dividends loaded after data version 1')]);
    await replay();
    expect(await staleness()).toEqual([]);
  });

  test('changes total return alone, and is named as the only cause', async () => {
    const { levels, inputs } = await diff('ipc');
    expect(levels.differences.some(({ variant }) => variant === 'pr')).toBe(false);
    // A04 holds 60 of the basket's 811.6, so it pays 1.8 instead of 1.2.
    expect(levels.differences[0]).toMatchObject({ date: '2019-04-10', variant: 'tr' });
    expect(Number(levels.differences[0].gap)).toBeCloseTo((811.6 + 1.8) / (811.6 + 1.2) - 1, 11);
    expect(inputs).toMatchObject([
      {
        table: 'events',
        files: ['events.csv'],
        dataVersion: 3,
        rows: [
          {
            key: { series: 'A04' },
            values: [{ column: 'amount', before: '2.000000000000', after: '3.000000000000' }],
          },
        ],
      },
    ]);
  });
});

describe('corrected volumes', () => {
  const idle = ['02', '03', '04', '05', '08', '09', '10', '11'].map((day) => `2018-10-${day}`);
  beforeAll(async () => {
    // Eight idle days of about 125 are more than the 5% allowed. The June row is after the March review.
    const daily = [...idle, '2019-06-03'].map((date) => ({ date, series: 'A07', close: 100, volume: 0 }));
    await market.load({ daily });
    await replay();
  });

  test('are traced through the month-end to the rows of the file', async () => {
    const result = await diff('ipc', '2019-03');
    expect(result).toMatchObject({ before: { version: 1 }, after: { version: 2 }, removed: ['A07'] });
    const members = bySeries(result.members);
    expect(members.A07.reason).toMatch(/^days traded in 6 months 93\.\d%, needs ≥ 95\.0%/);
    expect(Number(members.A04.difference)).toBeCloseTo((0.75 * 40) / 360 - 0.075, 11);
    expect(result.weightMoved).toMatch(/^0\.07(50000000|49999999)/);
    const [input, ...others] = result.inputs;
    expect([input.table, input.dataVersion, others]).toEqual(['daily', 4, []]);
    expect(input.readBy).toContain('month-end 2019-01');
    expect(input.rows.map(({ key }) => key.date)).toEqual(idle);
    expect(input.rows[0].values).toContainEqual({ column: 'volume', before: '1000000', after: '0' });
  });

  test("are traced from a child's later review", async () => {
    const { inputs } = await diff('inmex', '2019-06');
    expect(inputs[0].rows.map(({ key }) => key.date)).toEqual(expect.arrayContaining(idle));
  });

  test('can be compared the other way round, and not before they were loaded', async () => {
    expect((await chooseDiff(market, 'ipc', ['2019-03'], [2, 1])).added).toEqual(['A07']);
    await expect(chooseDiff(new Published(market.store, 3), 'ipc', ['2019-03'])).rejects.toThrow(
      'only one version',
    );
  });

  test('are printed with old and new values', async () => {
    const { stdout } = await bmv([
      'diff',
      'ipc',
      '2019-03',
      '--versions',
      '1,2',
      '--store',
      market.store.root,
    ]);
    expect(stdout).toContain('8 rows of daily, from daily.csv (data version 4)');
    expect(stdout).toContain('A07 2018-10-02: volume 1000000 → 0');
  });
});

describe('a what-if', () => {
  test('is compared with the built-in index that ran beside it', async () => {
    await replay({
      rules: rulebook('id: low\nextends: ipc\ncaps: { single: 0.15 }\namend: { history: null }\n'),
    });
    const result = await diff('ipc', 'low', '2019-03');
    expect(result.before.index).toBe('ipc@low');
    expect(bySeries(result.members)['BIG*'].difference).toBe('-0.100000000000');
    expect(result.rules).toContainEqual({ rule: 'caps.single', before: '0.25', after: '0.15' });
    expect(result.rules).toContainEqual({
      rule: 'selection.history',
      before: 'screen; measure historyMonths; min 3',
      after: null,
    });
    // On 2 April BIG* gains 10% and A01, 40 of the other 360, loses 4%.
    const level = (big) => 100 * (1 + big * 0.1 - (((1 - big) * 40) / 360) * 0.04);
    const first = result.levels.differences[0];
    expect([first.date, Number(first.gap)]).toEqual([
      '2019-04-02',
      expect.closeTo(level(0.15) / level(0.25) - 1, 10),
    ]);
  });

  test('that is edited has the edit as the cause of its next version', async () => {
    await replay({
      rules: rulebook('id: low\nextends: ipc\ncaps: { single: 0.12 }\namend: { history: null }\n'),
    });
    expect(await diff('low', '2019-03')).toMatchObject({
      inputs: [],
      rules: [{ rule: 'caps.single', before: '0.15', after: '0.12' }],
    });
  });
});
