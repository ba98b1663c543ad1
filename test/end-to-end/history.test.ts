// The one run of the planner and the ledger through every version of the rules.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { writeMarket } from '../../demo/market.js';
import { load } from '../../ingest/load.js';
import { builtInRulebooks } from '../../ledger/inputs/rulebooks.js';
import { cached } from '../../methodology/collections.js';
import { addDays } from '../../methodology/dates.js';
import { tempFolder } from '../support/cli.js';
import { calendar, TestMarket } from '../support/market.js';
import { total } from '../support/weights.js';

const ALL = [...builtInRulebooks().keys()];
const WITH_MEMBERS = ALL.filter((index) => !builtInRulebooks().get(index).formula);

let folder, market, report, adrs, closes, rates, disturbances;
beforeAll(async () => {
  folder = tempFolder();
  writeMarket(folder, { seed: 2010, from: '2009-01', to: '2020-12', series: 110, trades: 0 });
  market = new TestMarket();
  await load(market.store, { paths: [folder] });
  report = await market.replay('2010-01', '2020-12');
  adrs = new Set(rowsOf('securities').flatMap(([series, , type]) => (type === 'adr' ? series : [])));
  closes = new Map(rowsOf('daily').map(([date, series, close]) => [`${date} ${series}`, Number(close)]));
  rates = new Map(rowsOf('fx').map(([date, rate]) => [date, Number(rate)]));
  const events = rowsOf('events').filter(([, , type]) => type !== 'dividend');
  disturbances = [
    ...rowsOf('shares').map(([date, series, , , announced]) => ({ series, from: date, to: date, announced })),
    // A merger's price replaces the close of the day before.
    ...events.map(([date, series]) => ({ series, from: calendar.shift(date, -1), to: date })),
    ...rowsOf('suspensions').map(([series, from, to]) => ({ series, from, to })),
  ];
}, 900_000);

const rowsOf = (table) =>
  readFileSync(join(folder, `${table}.csv`), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));

const [reviews, levelsRead] = [new Map(), new Map()];
const reviewsOf = (index) =>
  cached(reviews, index, () =>
    market.entries(index, 'reviews').map(({ name }) => {
      const { review, members, priceDate, effectiveDate } = market.review(index, name);
      return { review, members, priceDate, effectiveDate };
    }),
  );
const levelsOf = (index) => cached(levelsRead, index, () => market.levels(index));
const sizeOf = (index, review) => market.review(index, review).members.length;

test('a generated market replays all 39 indices from 2010 to 2020', () => {
  expect(report.plan.skipped).toEqual([]);
  expect(market.indices().toSorted()).toEqual(ALL.toSorted());
  expect(ALL).toHaveLength(39);
});

test.each(ALL)('%s has a level on every business day, unbroken through each change of rules', (index) => {
  const levels = levelsOf(index);
  // Rentable alone waits until February 2011, for its parent.
  expect(levels[0].date <= (index === 'rentable' ? '2011-02-28' : '2010-12-17')).toBe(true);
  expect(levels.map(({ date }) => date)).toEqual(calendar.businessDays(levels[0].date, '2020-12-31'));
  // No generated price moves by more than 7% in a day, nor the dollar by more than 2%.
  const limit = index === 'ipc-2x' ? 0.18 : 0.09;
  const jumps = levels
    .slice(1)
    .filter((level, i) =>
      ['pr', 'tr', 'ntr'].some((variant) => Math.abs(level[variant] / levels[i][variant] - 1) > limit),
    );
  expect(jumps).toEqual([]);
});

test.each(WITH_MEMBERS)('the weights of %s sum to 1 at every review', (index) => {
  const sums = reviewsOf(index).map(({ members }) => total(members.map(({ weight }) => Number(weight))));
  expect(sums.length).toBeGreaterThan(20);
  expect(sums).toEqual(sums.map(() => expect.closeTo(1, 9)));
});

test.each(WITH_MEMBERS)('%s moves after each review by the return of the new basket alone', (index) => {
  const changes = market.changes(index);
  const levels = new Map(levelsOf(index).map(({ date, pr }) => [date, Number(pr)]));
  const close = (series, day) =>
    closes.get(`${day} ${series}`) ?? (day > '2009' ? close(series, addDays(day, -1)) : NaN);
  const pesos = (series, day) => close(series, day) * (adrs.has(series) ? rates.get(day) : 1);
  const checked = reviewsOf(index).flatMap(({ review, members, priceDate, effectiveDate }) => {
    const next = calendar.shift(effectiveDate, 1);
    const valueOn = (day) =>
      total(members.map(({ series, indexShares }) => indexShares * pesos(series, day)));
    const gain = valueOn(next) / valueOn(effectiveDate);
    // The sum above holds only if nobody joins, and no member has had an event, a suspension or a new share count that the review did not know of.
    const disturbed = disturbances.some(
      ({ series, from, to, announced }) =>
        to > priceDate &&
        from <= next &&
        !(from === next && announced && announced <= priceDate) &&
        members.some((one) => one.series === series),
    );
    const joined = changes.some((change) => change.startsWith(`${next} add`));
    return disturbed || joined
      ? []
      : { review, gain, published: levels.get(next) / levels.get(effectiveDate) };
  });
  expect(checked.length).toBeGreaterThan(3);
  expect(checked.filter(({ gain, published }) => !(Math.abs(published - gain) < 1e-9))).toEqual([]);
});

test('the counts of each era bind', () => {
  for (const review of ['2011-08', '2014-08', '2019-03'])
    expect([sizeOf('ipc', review), sizeOf('inmex', review)]).toEqual([35, 20]);
  const segments = ['compmx', 'largecap', 'midcap', 'smallcap'];
  expect(segments.map((index) => sizeOf(index, '2016-10'))).toEqual([60, 20, 20, 20]);
  expect(sizeOf('compmx', '2017-06')).not.toBe(60);
});
