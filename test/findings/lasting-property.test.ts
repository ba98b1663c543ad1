// Doubt lasts as long as the damage, on seeded markets with errors planted beside events and reviews.
import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../demo/random.js';
import { revert } from '../../ingest/versions.js';
import { dataFindings } from '../../store/data/versions.js';
import { BILLION, calendar, codes, many, tablesOf, TestMarket, wandering } from '../support/market.js';

const THRESHOLD = 0.0025;
const INDICES = ['ipc', 'inmex', 'ipc-2x', 'ipc-inverse'];
const READ = [...INDICES.map((index) => [index, 'MXN']), ['ipc', 'USD'], ['inmex', 'USD']];
/** The reference, price and effective dates of the reviews of 2019-03, where the index starts, and of 2019-06. */
const REVIEW_DAYS = ['2019-01-31', '2019-02-27', '2019-03-15', '2019-04-30', '2019-06-12', '2019-06-21'];
const LARGE = codes('A', 1, 6);
const round = (value) => Number(value.toFixed(4));

/** 38 series whose largest is capped, with events of every kind that moves a divisor or is reinvested. */
function marketFor(random, seed) {
  const days = calendar.businessDays('2019-03-19', '2019-06-28');
  const series = many('A', 38, (n) => ({
    cap: (900 * BILLION) / n ** 1.1,
    value: (3 * BILLION) / n,
    price: wandering(seed * 100 + n, '2018-08-01', '2019-07-31'),
  }));
  const rate = wandering(seed * 100, '2018-08-01', '2019-07-31');
  const [events, shares] = [[], []];
  /** The closes fall as the event implies. */
  function add(type, code, fields, fall) {
    const [date, { price }] = [random.pick(days), series[code]];
    const close = price(calendar.shift(date, -1));
    events.push({ date, series: code, type, ...fields(close, date) });
    series[code].price = (day) => round(price(day) * (day >= date ? fall : 1));
  }
  const [first, second, third, fourth, fifth, sixth] = LARGE.map((code) => [random.bell(), code])
    .sort(([a], [b]) => a - b)
    .map(([, code]) => code);
  add('dividend', first, (close) => ({ amount: round(close * 0.05) }), 0.95);
  add('special_dividend', second, (close) => ({ amount: round(close * 0.08) }), 0.92);
  add('split', third, () => ({ ratio: 2 }), 0.5);
  add('rights', fourth, (close) => ({ ratio: 0.25, price: round(close / 2) }), 0.9);
  add(
    'dividend',
    fifth,
    (close, day) => ({ amount: round((close * 0.005) / (rate(day) / 5)), currency: 'USD' }),
    0.995,
  );
  add('delisting', random.pick(codes('A', 7, 9)), () => ({}), 1);
  const count = series[sixth].cap / series[sixth].price('2018-08-01');
  shares.push({ date: random.pick(days), series: sixth, shares: Math.round(count * 1.3), float: 1 });
  const tables = tablesOf({
    from: '2018-08',
    to: '2019-07',
    series,
    events,
    shares,
    fx: (day) => rate(day) / 5,
  });
  return { tables, near: [...events, ...shares] };
}

/** Each gives the rows that put one error in on a day. */
const closes =
  (factors, lengths) =>
  ({ pick, closesFrom }) => ({
    daily: closesFrom(pick(factors)).slice(0, pick(lengths)),
  });
const ERRORS = [
  closes([10, 0.1, 100, 0.01, 2, 0.5], [1]),
  closes([1.3, 0.75, 1.18, 0.85], [1]),
  closes([10, 0.1, 1.5, 0.7], [2, 3, 5, 8, Infinity]),
  ({ pick, ratesFrom }) => ({ fx: ratesFrom(pick([10, 0.1, 1.2])).slice(0, pick([1, 1, 3])) }),
  ({ pick, event, close }) => ({
    events: [
      pick([event('stock_dividend', { ratio: 0.5 }), event('capital_return', { amount: round(close / 4) })]),
    ],
  }),
];

const numberOf = (name, usual) => Number(process.env[name] ?? usual);
const seeds = Array.from({ length: numberOf('SEEDS', 1) }, (_, i) => numberOf('FIRST_SEED', 1) + i);

describe.each(seeds)('the market of seed %i', (seed) => {
  const random = new Random(seed);
  const pick = (items) => random.pick(items);
  const { tables, near } = marketFor(random, seed);
  const market = new TestMarket();
  const findings = () => dataFindings(market.store, market.store.data.latest()).length;
  async function replay() {
    await market.replay('2019-03', '2019-07', INDICES);
    return READ.flatMap(([index, currency]) =>
      market
        .levels(index, currency)
        .map((level) => ({ name: `${index} ${currency} ${level.date}`, ...level })),
    );
  }
  let [sound, soundFindings, marked] = [[], 0, 0];
  beforeAll(async () => {
    await market.load(tables);
    [sound, soundFindings] = [await replay(), findings()];
  });

  const cases = Array.from({ length: numberOf('CASES', 4) }, (_, i) => {
    const beside = pick([...near, ...REVIEW_DAYS.map((date) => ({ date }))]);
    const day = calendar.shift(beside.date, pick(beside.series ? [-2, -1, -1, 0] : [-1, 0, 0, 1]));
    const series = pick([pick(LARGE), pick(LARGE), beside.series ?? pick(codes('A', 10, 38))]);
    const own = tables.daily.filter((row) => row.series === series);
    const scaled = (rows, column) => (factor) =>
      rows
        .filter(({ date }) => date >= day)
        .map((row) => ({ ...row, [column]: round(row[column] * factor) }));
    const rows = ERRORS[(seed + i - 1) % ERRORS.length]({
      pick,
      close: own.findLast(({ date }) => date < day).close,
      closesFrom: scaled(own, 'close'),
      ratesFrom: scaled(tables.fx, 'rate'),
      event: (type, fields) => ({ date: day, series, type, ...fields }),
    });
    const [[table, wrong]] = Object.entries(rows);
    return {
      name: `${wrong.length} of ${table} from ${JSON.stringify(Object.values(wrong[0] ?? {}).slice(0, 4))}`,
      rows,
    };
  });

  test.each(cases)('$name: what it moves is suspect', async ({ rows }) => {
    revert(market.store, 1);
    await market.load(rows);
    const raised = findings() > soundFindings;
    const levels = await replay();
    const moved = (level, i) =>
      ['pr', 'tr', 'ntr'].some((variant) => Math.abs(level[variant] / sound[i][variant] - 1) > 2 * THRESHOLD);
    expect(levels.map(({ name }) => name)).toEqual(sound.map(({ name }) => name));
    const unmarked = levels.filter((level, i) => raised && moved(level, i) && !level.suspect);
    expect(unmarked.map(({ name }) => name).slice(0, 5)).toEqual([]);
    marked += levels.filter(moved).length;
  });

  test('after the correction and a replay, nothing is', async () => {
    expect(marked).toBeGreaterThan(0);
    revert(market.store, 1);
    const corrected = await replay();
    expect(corrected).toEqual(sound);
    expect(corrected.filter(({ suspect }) => suspect)).toEqual([]);
  });
});
