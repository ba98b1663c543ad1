// What a fund is told to trade. test/methodology/announced-shares.test.ts has the weights behind it.
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { exportTable } from '../../analysis/export/export.js';
import { tradeList } from '../../analysis/trade-list.js';
import { recordsOf } from '../../analysis/typed-table.js';
import { calendar, codes, many, marketOf, steps } from '../support/market.js';
import { replayRules } from '../support/rulebooks.js';
import { each, total } from '../support/weights.js';

// Each series has 200 million shares at 100. June's reweight is priced on the 12th and takes effect after the 21st.
const ROWS = {
  EARLY: { announced: '2019-06-12' },
  LATER: { announced: '2019-06-18' },
  UNDATED: {},
  ATOPEN: { announced: '2019-06-24' },
  DAYAFTER: { date: '2019-06-25', announced: '2019-06-03' },
  SPLIT: { shares: 800e6, announced: '2019-06-07' },
  GROWN: { shares: 1800e6, float: 1, announced: '2019-06-07' },
};

const DAYS = calendar.businessDays('2019-06-10', '2019-06-25');
const change = fc.record({
  date: fc.oneof(fc.constant('2019-06-24'), fc.constantFrom(...DAYS)),
  announced: fc.constantFrom(undefined, '2019-06-03', '2019-06-12', '2019-06-21'),
  shares: fc.integer({ min: 50, max: 900 }).map((millions) => millions * 1e6),
  float: fc.integer({ min: 20, max: 100 }).map((percent) => percent / 100),
  split: fc.option(fc.constantFrom(...DAYS.slice(0, -2)), { freq: 2 }),
  price: fc.integer({ min: 60, max: 160 }),
});
/** Four random sets of 14 series, drawn ahead so that they can share the market. */
const DRAWS = fc
  .sample(fc.array(change, { minLength: 14, maxLength: 14 }), { seed: 11, numRuns: 4 })
  .map((changes, draw) => changes.map((one, i) => ({ ...one, series: `R${draw}S${i}` })));

let market;
beforeAll(async () => {
  const drawn = DRAWS.flat();
  const priceOf =
    ({ price, split }) =>
    (day) =>
      (day >= '2019-06-19' ? price : 100) / (split && day >= split ? 2 : 1);
  market = await marketOf({
    from: '2019-01',
    to: '2019-06',
    series: {
      ...many('A', 9),
      ...each(Object.keys(ROWS), () => ({})),
      SPLIT: { price: steps(100, { '2019-06-17': 25 }) },
      ...Object.fromEntries(drawn.map((row) => [row.series, { shares: 200e6, price: priceOf(row) }])),
    },
    shares: [
      ...Object.entries(ROWS).map(([series, row]) => ({
        date: '2019-06-24',
        series,
        shares: 200e6,
        float: 0.5,
        ...row,
      })),
      ...drawn.map(({ date, series, shares, float, announced }) => ({
        date,
        series,
        shares,
        float,
        announced,
      })),
    ],
    events: [
      { date: '2019-06-17', series: 'SPLIT', type: 'split', ratio: 4 },
      ...drawn.flatMap(({ series, split }) =>
        split ? { date: split, series, type: 'split', ratio: 2 } : [],
      ),
    ],
  });
});

async function replayed(id, series, more) {
  const rules = `id: ${id}\nschedule: { reconstitution: [3], reweight: [6] }\nuniverse: { series: [${series}] }\n${more}`;
  await replayRules(market, rules, '2019-03', '2019-06');
  return id;
}

/** An index of this series and nine plain ones, under the IPC's caps. */
const indexWith = (code) =>
  replayed(code.toLowerCase(), [code, ...codes('A', 1, 9)], 'caps: { single: 0.25, topFive: 0.6 }');

const sold = async (index, date = undefined) =>
  (await tradeList(market, index, '190000000', { review: '2019-06', date })).trades
    .filter(({ side }) => side === 'sell')
    .map(({ series, shares }) => `${series} ${shares}`);

// A fund of 190 million holds 190,000 shares of a series at a tenth, and 100,000 at a nineteenth.
describe('a float that halves at the open after a review', () => {
  test.each([
    ['it was announced by then', 'EARLY'],
    ['it has no date of announcement', 'UNDATED'],
  ])('is traded from the price date if %s', async (_, code) => {
    expect(await sold(await indexWith(code), '2019-06-12')).toEqual([`${code} 90000`]);
  });

  test('is traded from the day it is announced, if that is later', async () => {
    const index = await indexWith('LATER');
    expect([await sold(index, '2019-06-17'), await sold(index, '2019-06-18')]).toEqual([[], ['LATER 90000']]);
  });

  test.each([
    ['announced only at that open', 'ATOPEN'],
    ['due a day later', 'DAYAFTER'],
  ])('is not traded with the review if %s', async (_, code) => {
    expect(await sold(await indexWith(code))).toEqual([]);
  });

  test('is traded in the new shares when a split comes between', async () => {
    expect(await sold(await indexWith('SPLIT'))).toEqual(['SPLIT 360000']);
  });
});

test('a new count that was announced opens at its cap', async () => {
  const opening = recordsOf(
    (await exportTable(market, 'opening', [await indexWith('GROWN')], { date: '2019-06-24' })).answer,
  );
  expect(Number(opening[0].weight)).toBeCloseTo(0.25, 11);
});

test.each(DRAWS.flatMap((_, draw) => ['follow', 'fixed'].map((upkeep) => [upkeep, draw])))(
  "a fund that follows the trade list holds the next morning's opening basket, to the share (%s shares, draw %i)",
  async (upkeep, draw) => {
    const FUND = 1e9;
    const id = await replayed(
      `${upkeep}-${draw}`,
      DRAWS[draw].map(({ series }) => series),
      `caps: { single: 0.1 }\nmaintenance: { shares: ${upkeep} }`,
    );
    const fundOf = async (kind, date) => {
      const basket = recordsOf((await exportTable(market, kind, [id], { date })).answer);
      const value = total(basket.map(({ indexShares, price }) => indexShares * price));
      return Object.fromEntries(
        basket.map((one) => [one.series, Math.round((one.indexShares * FUND) / value)]),
      );
    };
    const held = await fundOf('closing', '2019-06-21');
    const { trades } = await tradeList(market, id, String(FUND), { review: '2019-06' });
    for (const { series, side, shares } of trades)
      held[series] += side === 'buy' ? Number(shares) : -Number(shares);
    expect(held).toEqual(await fundOf('opening', '2019-06-24'));
  },
);
