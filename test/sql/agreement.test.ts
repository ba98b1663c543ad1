// The tests of the rules run on rows in memory. This holds their liquidity and the SQL's to each other.
import { beforeAll, expect, test } from 'vitest';
import { Random } from '../../demo/random.js';
import { LIQUIDITY_MEASURES } from '../../methodology/measures/names.js';
import { calendar, many, steps, tablesOf, TestMarket, wandering } from '../support/market.js';
import { RowsMarket } from '../support/rows/market.js';
import { mapValues } from '../support/weights.js';

const random = new Random(21);
const DAYS = calendar.businessDays('2018-02-01', '2019-03-31');

function varied(n, more = {}) {
  const idleness = random.pick([0, 0.05, 0.6]);
  return {
    price: wandering(n, '2018-02-01', '2019-03-31'),
    volume: () => Math.round(random.between(2e5, 3e6)),
    cross: () => (random.chance(0.3) ? random.between(0, 1) : 0),
    idle: () => random.chance(idleness),
    shares: steps(2e8, { [random.pick(DAYS)]: 2.3e8 }),
    float: steps(0.374, { [random.pick(DAYS)]: 0.815 }),
    ...more,
  };
}

const TABLES = tablesOf({
  from: '2018-02',
  to: '2019-03',
  series: {
    ...many('A', 8, (n) => varied(n)),
    STEADY: {},
    NEVER: { idle: () => true },
    ASLEEP: varied(11, { idle: calendar.businessDaysIn('2018-12') }),
    LATE: varied(12, { listed_on: '2018-07-18' }),
    LATEST: varied(13, { listed_on: '2019-01-22' }),
    SPLIT: varied(14, { shares: 2e8, float: 0.5, price: steps(100, { '2018-11-14': 33.5 }) }),
    OLD: varied(15),
    NEW: varied(16, { listed_on: '2018-12-11' }),
    FIBRA: varied(17, { type: 'fibra', industry: '07111' }),
    ADR: varied(18, { type: 'adr', country: 'BR', idle: ['2018-07-04'] }),
  },
  events: [
    { date: '2018-11-14', series: 'SPLIT', type: 'split', ratio: 3 },
    { date: '2018-06-13', series: 'A01', type: 'stock_dividend', ratio: 0.04 },
    { date: '2018-12-11', series: 'OLD', type: 'conversion', ratio: 0.8, other: 'NEW' },
    { date: '2019-01-09', series: 'A02', type: 'conversion', ratio: 1, other: 'A03' },
    { date: '2019-03-20', series: 'STEADY', type: 'dividend', amount: 2 },
  ],
  fx: 20,
});
// A day's average price is not its close, and crosses have a price of their own.
for (const row of TABLES.daily) {
  row.value = (row.value * random.between(1, 1.02)).toFixed(4);
  row.cross_value = (row.cross_value * random.between(0.9, 1)).toFixed(4);
}

const inMemory = new RowsMarket(TABLES);
let stored;
beforeAll(async () => {
  stored = new TestMarket();
  await stored.load(TABLES);
  await stored.run({ kind: 'month-end', month: '2018-09', indices: ['ipc'] });
  await stored.replay('2019-03', '2019-03', ['ipc']);
  inMemory.replay('2019-03', '2019-03', ['ipc']);
});

/** To eleven digits, or the last of the twelve published decimals. */
const agrees = (found, expected) =>
  found === null || expected === null
    ? found === expected
    : Math.abs(found - expected) <= 1e-11 * expected + 2e-12;

// The first has eight months of data, so that its longest windows are unknown.
test.each(['2018-09', '2019-01', '2019-03'])(
  'the SQL gives each measure of %s its defined value',
  (month) => {
    const [found, expected] = [stored.monthEnd(month), inMemory.monthEnd(month)];
    expect(found.crossThreshold).toEqual(expected.crossThreshold);
    expect(found.series.map(({ series }) => series)).toEqual(expected.series.map(({ series }) => series));
    expect(found.series.filter(({ excessCross6m }) => excessCross6m > 0).length).toBeGreaterThan(8);
    const wrong = expected.series.flatMap((row, i) =>
      Object.keys(LIQUIDITY_MEASURES)
        .filter((name) => !agrees(found.series[i][name], row[name]))
        .map((name) => `${row.series} ${name}: ${found.series[i][name]}, not ${row[name]}`),
    );
    expect(wrong).toEqual([]);
  },
);

test('the same rows give the same members and levels in memory as through a store', () => {
  const figures = (market) => ({
    members: market.review('ipc', '2019-03').members,
    levels: mapValues({ MXN: [], USD: [] }, (_, currency) =>
      market.levels('ipc', currency).map(({ date, pr, tr, ntr }) => [date, pr, tr, ntr]),
    ),
  });
  expect(figures(stored).members.length).toBeGreaterThan(5);
  expect(figures(inMemory)).toEqual(figures(stored));
});
