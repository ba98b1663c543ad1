import { beforeAll, describe, expect, test } from 'vitest';
import { Random } from '../../demo/random.js';
import { contributionsOver } from '../../methodology/fund/contributions.js';
import { total } from '../../methodology/fund/days.js';
import { leftoverDay } from '../../methodology/fund/leftovers.js';
import { runFund } from '../../methodology/fund/simulation.js';
import { fairMarket } from '../methodology/collisions/fair-market.js';
import { calendar, RowsMarket } from '../support/rows/market.js';

const SCHEDULE = 'schedule: { reconstitution: [3, 9], reweight: [6] }';
const RULES = {
  capped: 'caps: { single: 0.09 }',
  fixed: 'maintenance: { shares: fixed, spinOffs: drop-after-first-day }',
};
const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 1) }, (_, i) => i + 1);
const SIZE = 1e9;

const marketIn = (year, seed) =>
  fairMarket(seed * year, {
    first: `${year}-01-02`,
    quietUntil: `${year}-03-23`,
    last: `${year}-09-30`,
    busyDays: ['06', '09'].flatMap((month) =>
      calendar.businessDays(`${year}-${month}-08`, `${year}-${month}-24`),
    ),
  }).tables;

/** Prices that move of themselves, exits at a price, spin-offs that trade late, and days with no rows. */
function roughened({ daily, events, ...rest }, year, seed) {
  const random = new Random(seed);
  const late = events.filter(({ type, other, date }) => {
    const isNew = type === 'spin_off' && !daily.some((row) => row.series === other && row.date < date);
    const isQuiet = () => !events.some((one) => one.date > date && [one.series, one.other].includes(other));
    return isNew && isQuiet();
  });
  const closed = [`${year}-05-12`, `${year}-06-${year === 2015 ? 19 : 21}`].map((day) =>
    calendar.onOrAfter(day),
  );
  return {
    ...rest,
    events: events.map((one) => (one.type === 'merger' ? { ...one, price: 77 } : one)),
    daily: daily
      .filter(({ date }) => !closed.includes(date))
      .filter(
        (row) => !late.some(({ other, date }) => row.series === other && row.date < calendar.shift(date, 3)),
      )
      .map((row) => ({ ...row, close: (row.close * (1 + 0.02 * random.bell())).toFixed(8) })),
  };
}

describe.each(SEEDS.flatMap((seed) => [2015, 2019].map((year) => [year, seed])))(
  'a fund among every kind of event, under the rules of %i, seed %i',
  (year, seed) => {
    let market, fair;
    beforeAll(() => {
      fair = marketIn(year, seed);
      market = new RowsMarket(roughened(fair, year, seed));
      for (const [id, rules] of Object.entries(RULES))
        market.replayRules(`id: ${id}\n${SCHEDULE}\n${rules}`, `${year}-03`, `${year}-09`);
    });

    function run(index, terms) {
      const { days, context } = market.fundDays(index);
      return runFund({ size: SIZE, cost: 0, fee: 0, ...terms }, days, days.at(-1).date, {
        mdtv: () => SIZE / 1000,
        leftover: (series, eve, day) => leftoverDay(context, index, series, eve, day),
        price: (series, day) => context.market.price(series, day)?.toNumber(),
      });
    }

    test.each(Object.keys(RULES))('with no cost, fee or limit, it is the total return of %s', (index) => {
      const [levels, { closes }] = [market.levels(index), run(index, {})];
      expect(new Set(fair.events.map(({ type }) => type)).size).toBeGreaterThanOrEqual(9);
      expect(closes.map(({ date }) => date)).toEqual(levels.map(({ date }) => date));
      const apart = closes.filter(
        ({ value }, i) => !(Math.abs(value / SIZE / (levels[i].tr / 100) - 1) < 1e-9),
      );
      expect(apart.slice(0, 1)).toEqual([]);
    });

    test.each(Object.keys(RULES))('with all three, its cash in %s never goes below zero', (index) => {
      const { closes, reviews } = run(index, { cost: 0.005, fee: 0.5, participation: 0.2 });
      expect(closes.filter(({ cash, value }) => !(cash >= 0 && value > 0))).toEqual([]);
      expect(reviews.map(({ days }) => days)).not.toContain(1);
    });

    test.each(Object.keys(RULES))('contributions add up to the price return of %s', (index) => {
      const parts = contributionsOver(market.fundDays(index).days, (series) => series);
      expect(total(parts.values(), Number)).toBeCloseTo(market.levels(index).at(-1).pr / 100 - 1, 11);
    });

    test('where prices move only as events imply, a peso in a series outside the index stays a peso', () => {
      const still = new RowsMarket(fair);
      still.replayRules(`id: whole\n${SCHEDULE}`, `${year}-03`, `${year}-03`);
      const { context } = still.fundDays('whole');
      const worth = fair.events
        .filter(
          ({ type, series, date }) =>
            !/merger|delisting/.test(type) && context.market.listedOn(series, date) < date,
        )
        .map(({ series, date }) => {
          const eve = calendar.shift(date, -1);
          const { moves } = leftoverDay(
            context,
            'whole',
            context.market.codeOn(series, eve, date),
            eve,
            date,
          );
          const gain = total(moves, ({ closing, dividend }) => closing + dividend) - 1;
          // A share's gain, since closes are rounded to eight decimals however small they are.
          return [series, date, gain * context.market.price(series, eve)];
        });
      expect(worth.length).toBeGreaterThan(50);
      expect(worth.filter(([, , gain]) => !(Math.abs(gain) < 1e-6))).toEqual([]);
    });
  },
);
