import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { exportTable } from '../../analysis/export/export.js';
import { tradeList } from '../../analysis/trade-list.js';
import { recordsOf } from '../../analysis/typed-table.js';
import { calendar, many, marketOf, steps } from '../support/market.js';
import { replayRules } from '../support/rulebooks.js';
import { total } from '../support/weights.js';

// Ten members of 200 million shares at 100. June's reweight is priced on the 12th and takes effect after the 21st.
async function marketWith(row, { series = {}, ...more } = {}) {
  const market = await marketOf({
    from: '2018-08',
    to: '2019-06',
    series: { ...many('A', 10), ...series },
    shares: [{ date: '2019-06-24', series: 'A01', shares: 200e6, float: 0.5, ...row }],
    ...more,
  });
  await market.replay('2019-03', '2019-06', ['ipc']);
  return market;
}
const sold = async (market, date) =>
  (await tradeList(market, 'ipc', '190000000', { review: '2019-06', date })).trades
    .filter(({ side }) => side === 'sell')
    .map(({ series, shares }) => `${series} ${shares}`);
const turnover = (market) => Number(market.periods('ipc').at(-1).turnover);
// A fund of 190 million holds 190,000 shares of A01 at a tenth, and 100,000 at a nineteenth.
const SALE = ['A01 90000'];

describe('a float that halves at the open after a review', () => {
  test('sets its weights if it was announced by the price date', async () => {
    const market = await marketWith(
      { announced: '2019-06-12' },
      { series: { A01: { price: steps(100, { '2019-06-25': 119 }) } } },
    );
    expect(market.weights('ipc', '2019-06').A01).toBeCloseTo(1 / 19, 11);
    expect(await sold(market, '2019-06-12')).toEqual(SALE);
    expect(turnover(market)).toBeCloseTo(1 / 10 - 1 / 19, 11);
    // It is not halved a second time when the row takes effect.
    expect(market.level('ipc', '2019-06-25')).toBeCloseTo(101, 9);
  });

  test('is traded from the day it is announced, if that is later', async () => {
    const market = await marketWith({ announced: '2019-06-18' });
    expect(market.weights('ipc', '2019-06').A01).toBe(0.1);
    expect([await sold(market, '2019-06-17'), await sold(market, '2019-06-18')]).toEqual([[], SALE]);
    expect(turnover(market)).toBeCloseTo(1 / 10 - 1 / 19, 11);
  });

  test('with no date of announcement is traded, but sets no weight', async () => {
    const market = await marketWith({});
    expect(market.weights('ipc', '2019-06').A01).toBe(0.1);
    expect(await sold(market, '2019-06-12')).toEqual(SALE);
  });

  test.each([
    ['announced only at that open', { announced: '2019-06-24' }],
    ['due a day later', { date: '2019-06-25', announced: '2019-06-03' }],
  ])('is no part of the review if %s', async (_, row) => {
    const market = await marketWith(row);
    expect([market.weights('ipc', '2019-06').A01, await sold(market), turnover(market)]).toEqual([
      0.1,
      [],
      0,
    ]);
  });

  test('is counted in the shares of the price date when a split comes between', async () => {
    const market = await marketWith(
      { shares: 800e6, announced: '2019-06-07' },
      {
        series: { A01: { price: steps(100, { '2019-06-17': 25 }) } },
        events: [{ date: '2019-06-17', series: 'A01', type: 'split', ratio: 4 }],
      },
    );
    expect(market.weights('ipc', '2019-06').A01).toBeCloseTo(1 / 19, 11);
    expect(await sold(market)).toEqual(['A01 360000']);
  });
});

test('a new count that was announced is capped with the review', async () => {
  const market = await marketWith({ shares: 1800e6, float: 1, announced: '2019-06-07' });
  const opening = recordsOf(await exportTable(market, 'opening', ['ipc'], { date: '2019-06-24' }));
  expect(Number(opening[0].weight)).toBeCloseTo(0.25, 11);
});

test("a fund that follows the trade list holds the next morning's opening basket, to the share", async () => {
  const days = calendar.businessDays('2019-06-10', '2019-06-25');
  const change = fc.record({
    date: fc.oneof(fc.constant('2019-06-24'), fc.constantFrom(...days)),
    announced: fc.constantFrom(undefined, '2019-06-03', '2019-06-12', '2019-06-21'),
    shares: fc.integer({ min: 50, max: 900 }).map((millions) => millions * 1e6),
    float: fc.integer({ min: 20, max: 100 }).map((percent) => percent / 100),
    split: fc.option(fc.constantFrom(...days.slice(0, -2)), { freq: 2 }),
    price: fc.integer({ min: 60, max: 160 }),
  });
  const FUND = 1e9;
  const property = fc.asyncProperty(fc.array(change, { minLength: 14, maxLength: 14 }), async (changes) => {
    const rows = changes.map((one, i) => ({ ...one, series: `S${i}` }));
    const priceOf =
      ({ price, split }) =>
      (day) =>
        (day >= '2019-06-19' ? price : 100) / (split && day >= split ? 2 : 1);
    const market = await marketOf({
      from: '2019-01',
      to: '2019-06',
      series: Object.fromEntries(rows.map((row) => [row.series, { shares: 200e6, price: priceOf(row) }])),
      shares: rows.map(({ date, series, shares, float, announced }) => ({
        date,
        series,
        shares,
        float,
        announced,
      })),
      events: rows.flatMap(({ series, split }) =>
        split ? { date: split, series, type: 'split', ratio: 2 } : [],
      ),
    });
    for (const id of ['follow', 'fixed']) {
      const rules = `id: ${id}\nschedule: { reconstitution: [3], reweight: [6] }\ncaps: { single: 0.1 }\nmaintenance: { shares: ${id} }`;
      await replayRules(market, rules, '2019-03', '2019-06');
      const fundOf = async (kind, date) => {
        const basket = recordsOf(await exportTable(market, kind, [id], { date }));
        const value = total(basket.map(({ indexShares, price }) => indexShares * price));
        return Object.fromEntries(
          basket.map((one) => [one.series, Math.round((one.indexShares * FUND) / value)]),
        );
      };
      const held = await fundOf('closing', '2019-06-21');
      for (const { series, side, shares } of (
        await tradeList(market, id, String(FUND), { review: '2019-06' })
      ).trades)
        held[series] += side === 'buy' ? Number(shares) : -Number(shares);
      expect(held).toEqual(await fundOf('opening', '2019-06-24'));
    }
  });
  await fc.assert(property, { seed: 11, numRuns: 4, endOnFailure: true });
});
