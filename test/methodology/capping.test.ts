import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { capWeights } from '../../methodology/capping/cap-weights.js';
import { dec } from '../../methodology/decimal.js';

function cap(bases, { single = null, topFive = null, liquidity = [] }) {
  const members = bases.map((basis, i) => ({
    series: `S${i}`,
    basis: dec(basis),
    liquidityCap: liquidity[i] === undefined ? undefined : dec(liquidity[i]),
  }));
  const { weights, notes } = capWeights(members, {
    single: single && dec(single),
    topFive: topFive && dec(topFive),
  });
  return {
    weights: weights.map(({ weight }) => weight.toNumber()),
    cappedBy: weights.map(({ cappedBy }) => cappedBy),
    notes,
  };
}
const times = (count, value) => Array(count).fill(value);
const near = (values) => values.map((value) => expect.closeTo(value, 12));
const total = (values) => values.reduce((a, b) => a + b, 0);
const topFiveOf = (values) => total(values.toSorted((a, b) => b - a).slice(0, 5));

describe('single caps', () => {
  test('spreading the excess can push the next series over too', () => {
    // 50 is held at 25%; 24 of the other 50 would get 36%, so it is held too; the last 26 share 50%.
    const { weights, cappedBy } = cap([50, 24, 10, 10, 6], { single: 0.25 });
    expect(weights).toEqual(near([0.25, 0.25, 5 / 26, 5 / 26, 3 / 26]));
    expect(cappedBy).toEqual(['single', 'single', null, null, null]);
  });

  test('too few members for the cap are weighted equally', () => {
    const { weights, notes } = cap([70, 20, 10], { single: 0.25 });
    expect(weights).toEqual(near(times(3, 1 / 3)));
    expect(notes).toEqual([{ code: 'cap.equal', facts: { count: 3, percent: '25' } }]);
  });

  test('liquidity caps are loosened in steps of 5% until they hold 100%', () => {
    // They add up to 88%: x 1.10 is 96.8%, x 1.15 is 101.2%.
    const { weights, notes } = cap([60, 30, 10], { liquidity: [0.4, 0.28, 0.2] });
    expect(weights).toEqual(near([0.46, 0.322, 0.218]));
    expect(notes).toEqual([{ code: 'cap.liquidity-loosened', facts: { multiple: '1.15' } }]);
  });
});

describe('the top five', () => {
  test('are scaled to 60%, and the rest to 40%', () => {
    const { weights } = cap([20, 18, 16, 14, 12, ...times(10, 2)], { topFive: 0.6 });
    expect(weights).toEqual(near([0.15, 0.135, 0.12, 0.105, 0.09, ...times(10, 0.04)]));
  });

  test('stay the largest: the sixth is held at the new fifth weight', () => {
    // The fifth falls to 9%. The sixth would get 20%, and the ten others share the remaining 31%.
    const { weights, cappedBy } = cap([20, 18, 16, 14, 12, 10, ...times(10, 1)], { topFive: 0.6 });
    expect(weights.slice(4)).toEqual(near([0.09, 0.09, ...times(10, 0.031)]));
    expect(cappedBy.slice(4, 7)).toEqual(['top-five', 'top-five', null]);
  });

  test('get a floor when the rest need a higher ceiling to hold 40%', () => {
    // Four others need 10% each. The fourth and fifth rise to 10%, and 25 : 25 : 20 share the other 40%.
    const { weights } = cap([25, 25, 20, 10, 8, 3, 3, 3, 3], { topFive: 0.6 });
    expect(weights).toEqual(near([1 / 7, 1 / 7, 0.8 / 7, ...times(6, 0.1)]));
  });

  test('are not capped with eight members, where even equal weights give 62.5%', () => {
    const { weights, notes } = cap([30, 10, 10, 10, 10, 10, 10, 10], { single: 0.25, topFive: 0.6 });
    expect(weights).toEqual(near([0.25, ...times(7, 0.75 / 7)]));
    expect(notes).toEqual([{ code: 'cap.top-five-dropped', facts: { count: 8, percent: '60' } }]);
  });
});

describe('any market', () => {
  const bases = (length) =>
    fc.array(
      fc.integer({ min: 0, max: 60 }).map((power) => Math.round(1.2 ** power)),
      { minLength: length, maxLength: length },
    );

  test('gets weights that sum to 1, whatever the caps', () => {
    const market = fc
      .integer({ min: 1, max: 30 })
      .chain((size) =>
        fc.tuple(
          bases(size),
          fc.array(fc.integer({ min: 0, max: 300 }), { minLength: size, maxLength: size }),
        ),
      );
    const property = fc.property(market, fc.constantFrom(0.1, 0.15, 0.25), ([sizes, mdtv], single) => {
      const { weights } = cap(sizes, { single, topFive: 0.6, liquidity: mdtv.map((value) => value / 1000) });
      expect(total(weights)).toBeCloseTo(1, 12);
      expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('meets every cap, without giving way, whenever some weights do', () => {
    // The caps are drawn around a witness, so they are known to be possible.
    const market = fc.integer({ min: 9, max: 30 }).chain((size) => {
      const each = (arbitrary) => fc.array(arbitrary, { minLength: size, maxLength: size });
      return fc.tuple(
        bases(size),
        each(fc.integer({ min: 1, max: 100 })),
        each(fc.constantFrom(1.0001, 1.05, 1.5, 10)),
      );
    });
    const property = fc.property(market, ([sizes, parts, slack]) => {
      const witness = parts.map((part) => part / total(parts));
      fc.pre(topFiveOf(witness) < 0.6 && Math.max(...witness) < 0.25);
      const liquidity = witness.map((weight, i) => weight * slack[i]);
      const { weights, notes } = cap(sizes, { single: 0.25, topFive: 0.6, liquidity });
      expect(notes).toEqual([]);
      expect(total(weights)).toBeCloseTo(1, 12);
      expect(topFiveOf(weights)).toBeLessThanOrEqual(0.6 + 1e-12);
      weights.forEach((weight, i) =>
        expect(weight).toBeLessThanOrEqual(Math.min(0.25, liquidity[i]) + 1e-12),
      );
    });
    fc.assert(property, { seed: 2, numRuns: 600 });
  });
});
