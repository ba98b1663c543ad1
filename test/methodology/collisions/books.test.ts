import { beforeAll, describe, expect, test } from 'vitest';
import { calendar, RowsMarket } from '../../support/rows/market.js';
import { fairMarket } from './fair-market.js';

const SCHEDULE = 'schedule: { reconstitution: [3, 9], reweight: [6] }';
const RULES = [
  `id: whole\n${SCHEDULE}`,
  `id: capped\n${SCHEDULE}\ncaps: { single: 0.09 }`,
  `id: fixed\n${SCHEDULE}\nmaintenance: { shares: fixed }`,
];
const FIRST_SEED = Number(process.env.FIRST_SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.SEEDS ?? 2) }, (_, i) => FIRST_SEED + i);

describe.each(SEEDS.flatMap((seed) => [2015, 2019].map((year) => [year, seed])))(
  'events that pile up under the rules of %i, seed %i',
  (year, seed) => {
    let market, books, reviews;
    beforeAll(() => {
      const around = (month) => calendar.businessDays(`${year}-${month}-08`, `${year}-${month}-24`);
      const fair = fairMarket(seed * year, {
        first: `${year}-01-02`,
        quietUntil: `${year}-03-23`,
        last: `${year}-09-30`,
        busyDays: ['06', '09'].flatMap(around),
      });
      books = fair.books;
      market = new RowsMarket(fair.tables);
      for (const rules of RULES) market.replayRules(rules, `${year}-03`, `${year}-09`);
      reviews = market.reviews('whole').map(({ effectiveDate }) => effectiveDate);
    });
    const basketsOn = (index, days) => days.map((day) => [day, market.closing(index, day)]);
    const apart = (found, expected) => !(Math.abs(found / expected - 1) < 1e-7);

    test.each(['whole', 'capped', 'fixed'])('total return of %s stays at 100', (index) => {
      const levels = market.levels(index);
      expect(levels.length).toBeGreaterThan(130);
      expect(Number(levels.at(-1).pr)).toBeLessThan(99);
      expect(levels.filter(({ tr }) => apart(tr, 100)).slice(0, 1)).toEqual([]);
    });

    test.each(['whole', 'capped'])('index shares of %s are floating shares times the AWF', (index) => {
      const days = [...reviews.flatMap((day) => [day, calendar.shift(day, 1)]), `${year}-09-30`];
      const wrong = basketsOn(index, days).flatMap(([day, holdings]) =>
        holdings
          .filter(
            ({ series, indexShares, awf }) =>
              apart(indexShares, awf * books.get(day).get(series).floating) ||
              (index === 'whole' && apart(awf, 1)),
          )
          .map(({ series, awf }) => `${day} ${series} ${awf}`),
      );
      expect(wrong).toEqual([]);
    });

    test('a fixed-share index holds what an investor holds who bought its basket and never traded', () => {
      const [[day, holdings]] = basketsOn('fixed', [reviews[1]]);
      const owned = [...books.get(day)].filter(([, { held }]) => held > 0);
      const found = new Map(holdings.map(({ series, indexShares }) => [series, indexShares]));
      // Under the old rule the day's spin-offs have yet to join.
      const due = owned.filter(([series]) => year > 2017 || books.get(calendar.shift(day, -1)).has(series));
      expect(due.filter(([series, { held }]) => apart(found.get(series), held))).toEqual([]);
      expect(found.size).toBeLessThanOrEqual(owned.length);
    });
  },
);
