import { beforeAll, expect, test } from 'vitest';
import { load } from '../../activities/ingest/load.js';
import { builtInRulebooks } from '../../activities/rulebooks.js';
import { writeMarket } from '../../demo/market.js';
import { tempFolder } from '../support/cli.js';
import { calendar, TestMarket } from '../support/market.js';
import { total } from '../support/weights.js';

const ALL = [...builtInRulebooks().keys()];
const WITH_MEMBERS = ALL.filter((index) => !builtInRulebooks().get(index).formula);

let market, report;
beforeAll(async () => {
  const folder = tempFolder();
  writeMarket(folder, { seed: 2010, from: '2009-01', to: '2020-12', series: 110, trades: 0 });
  market = new TestMarket();
  await load(market.store, { paths: [folder] });
  report = await market.replay('2010-01', '2020-12');
}, 900_000);

const reviewsOf = (index) => market.entries(index, 'reviews').map(({ name }) => market.review(index, name));
const sizeOf = (index, review) => market.review(index, review).members.length;

test('a generated market replays all 39 indices from 2010 to 2020', () => {
  expect(report.plan.skipped).toEqual([]);
  expect(market.indices().toSorted()).toEqual(ALL.toSorted());
  expect(ALL).toHaveLength(39);
});

test.each(ALL)('%s has a level on every business day, unbroken through each change of rules', (index) => {
  const levels = market.levels(index);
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

test('the counts of each era bind', () => {
  for (const review of ['2011-08', '2014-08', '2019-03'])
    expect([sizeOf('ipc', review), sizeOf('inmex', review)]).toEqual([35, 20]);
  const segments = ['compmx', 'largecap', 'midcap', 'smallcap'];
  expect(segments.map((index) => sizeOf(index, '2016-10'))).toEqual([60, 20, 20, 20]);
  expect(sizeOf('compmx', '2017-06')).not.toBe(60);
});
