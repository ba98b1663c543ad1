// One mistake or more for each code, in a small market that is otherwise sound.
import { calendar, listOf, many, steps, tablesOf } from '../support/market.js';

export const DAY = '2019-04-01';
/** Six series that wobble around 100, each of 1,000 million shares. */
export const wobble = (level) => (day) => level(day) * (Number(day.slice(8)) % 2 ? 1.001 : 1);
export const fromDay = (price) => wobble(steps(100, { [DAY]: price }));

export function tablesWith({ a = {}, more = {}, events = [], edit = (daily) => daily, ...given }) {
  const series = many('A', 6, () => ({ price: wobble(() => 100), shares: 1e9, float: 0.5 }));
  series.A06.value = (day) => 1e8 + 1e4 * Number(day.slice(8));
  Object.assign(series.A01, a);
  const dated = events.map((event) => ({ date: DAY, series: 'A01', ...event }));
  const tables = tablesOf({
    from: '2019-01',
    to: '2019-05',
    series: { ...series, ...more },
    events: dated,
    ...given,
  });
  return { ...tables, daily: edit(tables.daily) };
}
export const child = (price, listed_on = DAY) => ({
  NEW: { listed_on, price: wobble(() => price), shares: 1e9, float: 0.5 },
});
const statement = (date, sales) => ({ date, issuer: 'A01', period: `${date.slice(0, 4) - 1}-12-31`, sales });

const onDay = (usual, odd) => (day) => (day === DAY ? odd : usual(day));
const sound = wobble(() => 100);
const rows = (date, close, volume) =>
  Object.keys(many('A', 6)).map((series) => ({ date, series, close, volume }));
/** Changes the rows of `daily`. */
const editing = (edit) => ({ edit: (daily) => daily.flatMap(edit) });
const twice = (row, first, second) => [
  { date: '2019-03-29', ...row, ...first },
  { date: DAY, ...row, ...second },
];

/** The code, what differs from the sound market, and what the finding must say. */
export const MISTAKES = [
  [
    'share-jump',
    { a: { shares: steps(1e9, { [DAY]: 1e12 }) } },
    /A01 .* 2019-04-01 .* 1,000 times the count before: .* thousands\? 1,000,000,000 would fit/,
  ],
  ['float-jump', { a: { float: steps(0.5, { [DAY]: 0.005 }) } }, /0.005 after 0.5: .* 0.5 would fit/],
  [
    'implausible-count',
    { a: { shares: 1e6 } },
    /count of 1,000,000 on 2019-01-02 has 100% of it traded .* 1,000,000,000 would fit/,
  ],
  [
    'implausible-count',
    { a: { shares: 1e12 } },
    /1,000 times the size of any other .* 1,000,000,000 would fit/,
  ],
  [
    'share-jump',
    {
      a: { shares: steps(1e9, { '2019-03-29': 4e9 }), price: fromDay(25) },
      events: [{ type: 'split', ratio: 4 }],
    },
    /2019-03-29 .* the count after the event of 2019-04-01, dated before it\? 1,000,000,000 would fit/,
  ],
  [
    'split-mismatch',
    { a: { price: fromDay(25) }, events: [{ type: 'split', ratio: 0.25 }] },
    /inverted\? 4 would fit/,
  ],
  [
    'event-mismatch',
    { a: { price: fromDay(10000) }, events: [{ type: 'capital_return', amount: 0.5 }] },
    /another unit\? 100.1 would fit/,
  ],
  [
    'event-mismatch',
    { a: { price: fromDay(95.45) }, events: [{ type: 'rights', ratio: 10, price: 50 }] },
    /inverted\? 0.1 would fit/,
  ],
  ['payment-mismatch', { events: [{ type: 'dividend', amount: 85 }] }, /in cents\? 0.85 would fit/],
  [
    'payment-mismatch',
    { events: [{ type: 'dividend', amount: 1, currency: 'USD' }], fx: 20 },
    /amount of 1 in pesos, not dollars/,
  ],
  [
    'repeated-event',
    {
      events: [
        { type: 'dividend', amount: 1 },
        { type: 'capital_return', amount: 1, date: '2019-04-02' },
      ],
    },
    /2019-04-02 .* repeats the dividend of 2019-04-01/,
  ],
  ['exit-price', { events: [{ type: 'merger', price: 10000 }] }, /its merger is 10,000, .* 100 would fit/],
  [
    'conversion-mismatch',
    { more: child(25), events: [{ type: 'conversion', ratio: 0.25, other: 'NEW' }] },
    /inverted\? a ratio of 4 would fit/,
  ],
  [
    'spin-off-mismatch',
    {
      a: { price: fromDay(80) },
      more: child(40, '2019-04-15'),
      events: [{ type: 'spin_off', ratio: 2, other: 'NEW' }],
    },
    /2019-04-15 .* a ratio of 0.5 would fit/,
  ],
  [
    'fx-jump',
    { fx: steps(19, { [DAY]: 190.1, '2019-04-02': 19 }) },
    /jumps on 2019-04-01 \(190.1 after 19: .* 19.01 would fit/,
  ],
  [
    'close-off-holdings',
    { constituents: [{ index: 'ipc', date: '2019-04-30', series: 'A01', price: 110 }] },
    /about 0.91 times that price/,
  ],
  [
    'statement-jump',
    { fundamentals: [statement('2018-02-27', 5e9), statement('2019-02-27', 6e6)] },
    /sales of 6,000,000 .* 6,000,000,000 would fit/,
  ],
  [
    'volume-jump',
    { a: { value: steps(1e8, { '2019-03-15': 1e5 }) } },
    /2019-04 trades 0.001 times what was usual/,
  ],

  [
    'possible-split',
    { a: { price: fromDay(50) } },
    /0.5 times the one before: a split with a ratio of 2 would fit, or a close near 100.1/,
  ],
  [
    'possible-split',
    { a: { price: fromDay(10000) } },
    /100 times the one before: .* another unit\? 100.1 would fit/,
  ],
  ['price-jump', { a: { price: fromDay(130) } }, /1.3 times the one before: .* One near 100.1 would fit/],
  [
    'price-spike',
    { a: { price: onDay(sound, 115) } },
    /2019-04-02 \(115 on 2019-04-01, between 100.1 and 100:/,
  ],
  [
    'stale-price',
    { a: { price: (day) => (day >= DAY && day <= '2019-04-05' ? 100.5 : sound(day)) } },
    /stale close on 2019-04-05/,
  ],
  [
    'no-volume-run',
    { a: { idle: calendar.businessDays(DAY, '2019-04-05') } },
    /A01 .* no volume on 2019-04-05\./,
  ],
  [
    'dead-feed',
    editing((row) =>
      row.series === 'A01' && row.date <= '2019-04-03' ? { ...row, close: 100, volume: 0, value: 0 } : row,
    ),
    /A01 .* on 2019-04-03 \(always 100:/,
  ],
  [
    'unknown-volume',
    {
      ...editing((row) => (row.series === 'A01' && row.date === DAY ? [] : row)),
      'A01.MX': [
        { Date: DAY, Open: 100, High: 101, Low: 99, Close: 100.1, 'Adj Close': 100.1, Volume: 'null' },
      ],
    },
    /no known volume on 2019-04-01/,
  ],
  [
    'odd-value',
    editing((row) => (row.series === 'A01' && row.date === DAY ? { ...row, value: 1e5 } : row)),
    /far from close x volume on 2019-04-01/,
  ],
  ['missing-day', editing((row) => (row.date === DAY ? [] : row)), /No rows at all .* 2019-04-01/],
  [
    'no-volume-day',
    editing((row) => (row.date === DAY ? { ...row, volume: 0, value: 0 } : row)),
    /Every volume is zero on 2019-04-01/,
  ],
  ['holiday-trading', { daily: rows('2019-05-01', 100.05, 1e6) }, /closed, .* 2019-05-01/],
  [
    'repeated-day',
    { daily: [...rows('2019-06-03', 100, 1e6), ...rows('2019-06-04', 100, 1e6)] },
    /repeats the day before on 2019-06-04/,
  ],
  [
    'traded-after-exit',
    { events: [{ type: 'delisting' }], daily: rows('2019-04-15', 100, 1e6).slice(0, 1) },
    /trades on 2019-04-15 \(its delisting is dated 2019-04-01/,
  ],
  ['implausible-count', { a: { float: 0.005 } }, /float of 0.005 .* 20% of it traded .* 0.5 would fit/],
  [
    'score-jump',
    { sustainability: twice({ issuer: 'A01' }, { score: 8 }, { score: 80 }) },
    /score of 80 after 8: .* 8 would fit/,
  ],
  [
    'rate-jump',
    { rates: twice({}, { rate: '8%' }, { rate: '0.8%' }) },
    /TIIE jumps on 2019-04-01 \(rate of 0.008 after 0.08/,
  ],
  [
    'level-jump',
    { official_levels: twice({ index: 'ipc' }, { level: 43000 }, { level: 430 }) },
    /level in MXN of 430 after 43,000: .* 43,000 would fit/,
  ],
  [
    'member-without-data',
    { constituents: listOf('ipc', DAY, ['A01', 'GHOST']) },
    /GHOST is an official ipc member with no data on 2019-04-01/,
  ],
  [
    'late-review',
    {
      more: { B01: { price: sound } },
      constituents: [...listOf('ipc', DAY, ['A01', 'A02']), ...listOf('ipc', '2019-04-30', ['A01', 'B01'])],
    },
    /B01 in and A02 out; if the 2019-03 review was put off/,
  ],
];
