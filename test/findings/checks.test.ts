import { describe, expect, test } from 'vitest';
import { describeFinding } from '../../methodology/findings.js';
import { dataFindings, dataVersion } from '../../store/data/versions.js';
import { calendar, many, marketOf, steps } from '../support/market.js';

const DAY = '2019-04-01';
/** Six series that wobble around 100, each of 1,000 million shares. */
const wobble = (level) => (day) => level(day) * (Number(day.slice(8)) % 2 ? 1.001 : 1);
const fromDay = (price) => wobble(steps(100, { [DAY]: price }));
const messagesOf = (market) => dataFindings(market.store, dataVersion(market.store)).map(describeFinding);

function marketWith({ a = {}, more = {}, events = [], ...tables }) {
  const series = many('A', 6, () => ({ price: wobble(() => 100), shares: 1e9, float: 0.5 }));
  series.A06.value = (day) => 1e8 + 1e4 * Number(day.slice(8));
  Object.assign(series.A01, a);
  const dated = events.map((event) => ({ date: DAY, series: 'A01', ...event }));
  return marketOf({
    from: '2019-01',
    to: '2019-05',
    series: { ...series, ...more },
    events: dated,
    ...tables,
  });
}
const child = (price, listed_on = DAY) => ({
  NEW: { listed_on, price: wobble(() => price), shares: 1e9, float: 0.5 },
});
const statement = (date, sales) => ({ date, issuer: 'A01', period: `${date.slice(0, 4) - 1}-12-31`, sales });

describe('a finding names the row, the likely mistake and the value that would fit', () => {
  test.each([
    [
      { a: { shares: steps(1e9, { [DAY]: 1e12 }) } },
      /A01 .* 2019-04-01 .* 1,000 times the count before: .* thousands\? 1,000,000,000 would fit/,
    ],
    [{ a: { float: steps(0.5, { [DAY]: 0.005 }) } }, /0.005 after 0.5: .* 0.5 would fit/],
    [
      { a: { shares: 1e6 } },
      /count of 1,000,000 on 2019-01-02 has 100% of it traded .* 1,000,000,000 would fit/,
    ],
    [{ a: { shares: 1e12 } }, /1,000 times the size of any other .* 1,000,000,000 would fit/],
    [
      {
        a: { shares: steps(1e9, { '2019-03-29': 4e9 }), price: fromDay(25) },
        events: [{ type: 'split', ratio: 4 }],
      },
      /2019-03-29 .* the count after the event of 2019-04-01, dated before it\? 1,000,000,000 would fit/,
    ],
    [{ a: { price: fromDay(25) }, events: [{ type: 'split', ratio: 0.25 }] }, /inverted\? 4 would fit/],
    [
      { a: { price: fromDay(10000) }, events: [{ type: 'capital_return', amount: 0.5 }] },
      /another unit\? 100.1 would fit/,
    ],
    [
      { a: { price: fromDay(95.45) }, events: [{ type: 'rights', ratio: 10, price: 50 }] },
      /inverted\? 0.1 would fit/,
    ],
    [{ events: [{ type: 'dividend', amount: 85 }] }, /in cents\? 0.85 would fit/],
    [
      { events: [{ type: 'dividend', amount: 1, currency: 'USD' }], fx: 20 },
      /amount of 1 in pesos, not dollars/,
    ],
    [
      {
        events: [
          { type: 'dividend', amount: 1 },
          { type: 'capital_return', amount: 1, date: '2019-04-02' },
        ],
      },
      /2019-04-02 .* repeats the dividend of 2019-04-01/,
    ],
    [{ events: [{ type: 'merger', price: 10000 }] }, /its merger is 10,000, .* 100 would fit/],
    [
      { more: child(25), events: [{ type: 'conversion', ratio: 0.25, other: 'NEW' }] },
      /inverted\? a ratio of 4 would fit/,
    ],
    [
      {
        a: { price: fromDay(80) },
        more: child(40, '2019-04-15'),
        events: [{ type: 'spin_off', ratio: 2, other: 'NEW' }],
      },
      /2019-04-15 .* a ratio of 0.5 would fit/,
    ],
    [
      { fx: steps(19, { [DAY]: 190.1, '2019-04-02': 19 }) },
      /jumps on 2019-04-01 \(190.1 after 19: .* 19.01 would fit/,
    ],
    [
      { constituents: [{ index: 'ipc', date: '2019-04-30', series: 'A01', price: 110 }] },
      /about 0.91 times that price/,
    ],
    [
      { fundamentals: [statement('2018-02-27', 5e9), statement('2019-02-27', 6e6)] },
      /sales of 6,000,000 .* 6,000,000,000 would fit/,
    ],
    [{ a: { value: steps(1e8, { '2019-03-15': 1e5 }) } }, /2019-04 trades 0.001 times what was usual/],
  ])('%#', async (market, message) => {
    expect(messagesOf(await marketWith(market))).toEqual([expect.stringMatching(message)]);
  });
});

test.each([
  {
    a: { price: fromDay(48), shares: steps(1e9, { [DAY]: 2e9 }) },
    events: [
      { type: 'split', ratio: 2 },
      { type: 'dividend', amount: 2 },
    ],
  },
  { a: { price: fromDay(60) }, more: child(80), events: [{ type: 'spin_off', ratio: 0.5, other: 'NEW' }] },
  {
    a: { price: fromDay(75), shares: steps(1e9, { [DAY]: 2e9 }) },
    events: [{ type: 'rights', ratio: 1, price: 50 }],
  },
  {
    more: { A02: { price: wobble(() => 100), shares: steps(1e9, { [DAY]: 2e9 }) } },
    events: [{ type: 'conversion', ratio: 1, other: 'A02' }],
  },
  { events: [{ type: 'dividend', amount: 30 }, { type: 'dividend_cancelled' }] },
  { events: [{ type: 'delisting', price: 0 }] },
])('events that the prices and counts bear out are no finding: %#', async (market) => {
  expect(messagesOf(await marketWith(market))).toEqual([]);
});

test('a seam between two downloads stays a finding until the whole history is reloaded', async () => {
  const market = await marketWith({});
  const closes = (days, scale) => ({
    daily: days.map((date) => ({ date, series: 'A01', close: wobble(() => 100)(date) * scale, volume: 1e6 })),
  });
  const seams = () => messagesOf(market).filter((message) => message.includes('seam'));
  await market.load(closes(['2019-05-29', '2019-05-30', '2019-05-31', '2019-06-03'], 0.9));
  expect(seams()).toEqual([expect.stringMatching(/^A01 .* 2019-05-29 .* changed stored closes by 0.9,/)]);
  await market.load({ holidays: [{ date: '2019-07-01' }] });
  expect(seams()).toHaveLength(1);
  await market.load(closes(calendar.businessDays('2019-01-01', '2019-06-03'), 0.9));
  expect(seams()).toEqual([]);
});
