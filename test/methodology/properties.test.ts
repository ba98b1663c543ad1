import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { calendar, marketOf, steps } from '../support/rows/market.js';

/** Each event with the price that leaves a holder exactly as well off. `x` is a share from 5% to 50%. */
const FAIR = {
  split: (price, x) => [{ ratio: x * 10 }, price / (x * 10)],
  stock_dividend: (price, x) => [{ ratio: x }, price / (1 + x)],
  special_dividend: (price, x) => [{ amount: price * x }, price * (1 - x)],
  capital_return: (price, x) => [{ amount: price * x }, price * (1 - x)],
  rights: (price, x) => [{ ratio: x, price: price / 2 }, (price + (x * price) / 2) / (1 + x)],
  spin_off: (price, x) => [{ ratio: 0.5 }, price * (1 - x), price * x * 2],
  conversion: (price, x) => [{ ratio: x }, price, price / x],
  merger: (price) => [{}, price],
  delisting: (price) => [{}, price],
  shares: (price) => [undefined, price],
};

describe('no event or rebalance alone moves the level', () => {
  test.each([
    ['2019', 11],
    ['2015', 12],
  ])('under the rules of %s', (year, seed) => {
    // The days cover two reviews with their pro-forma periods.
    const days = calendar.businessDays(`${year}-03-02`, `${year}-06-30`);
    const happening = fc.record({
      type: fc.constantFrom(...Object.keys(FAIR)),
      date: fc.constantFrom(...days),
      x: fc.integer({ min: 1, max: 10 }),
      idle: fc.boolean(),
    });
    const property = fc.property(fc.array(happening, { minLength: 40, maxLength: 40 }), (happenings) => {
      const series = { GIANT: { shares: 1e8 } };
      const events = [];
      happenings.forEach(({ type, date, x, idle }, i) => {
        const [fields, price, offspringPrice] = FAIR[type](100, x / 20);
        const [code, other] = [`S${i}`, `T${i}`];
        const shares = type === 'shares' ? steps(1e6, { [date]: x * 1e6 }) : 1e6;
        series[code] = {
          shares,
          float: 0.6,
          price: steps(100, { [date]: price.toFixed(8) }),
          volume: 1,
          idle: idle ? [date] : [],
        };
        // The new series' own count need not match the ratio.
        if (offspringPrice)
          series[other] = { listed_on: date, shares: x * 3e5, price: offspringPrice.toFixed(8), volume: 1 };
        if (fields) events.push({ date, series: code, type, ...fields, other: offspringPrice && other });
      });
      const market = marketOf({ from: `${year}-01`, to: `${year}-06`, series, events });
      for (const shares of ['follow', 'fixed']) {
        const rules = `id: ${shares}\nschedule: { reconstitution: [3], reweight: [6] }\ncaps: { single: 0.1 }\nmaintenance: { shares: ${shares} }`;
        market.replayRules(rules, `${year}-03`, `${year}-06`);
        const levels = market.levels(shares).flatMap(({ pr, tr, ntr }) => [pr, tr, ntr]);
        expect(levels.length).toBeGreaterThan(200);
        // Closes carry 8 decimals.
        expect(levels.filter((level) => Math.abs(level - 100) > 1e-7)).toEqual([]);
      }
    });
    fc.assert(property, { seed, numRuns: 3, endOnFailure: true });
  });
});
