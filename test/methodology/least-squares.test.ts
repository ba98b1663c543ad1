import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { capWeights } from '../../methodology/capping/cap-weights.js';
import { dec, sum } from '../../methodology/decimal.js';
import { BILLION, many, marketOf, rulebookOf } from '../support/rows/market.js';
import { near, total } from '../support/weights.js';

/** Raise it for a longer run. */
const RUNS = Number(process.env.BMV_FUZZ_RUNS ?? 30);

function cap(bases, single, topFive, liquidity = []) {
  const members = bases.map((basis, i) => ({
    series: `S${i}`,
    basis: dec(basis),
    liquidityCap: liquidity[i] && dec(liquidity[i]),
  }));
  return capWeights(members, { single: dec(single), topFive: dec(topFive), method: 'least-squares' });
}
const times = (count, value) => Array(count).fill(value);
const numbers = ({ weights }) => weights.map(({ weight }) => weight.toNumber());

describe('least squares', () => {
  test('scales the five down and the rest up when they do not meet', () => {
    const capped = cap([...times(5, 12), ...times(20, 2)], 0.15, 0.45);
    expect(numbers(capped)).toEqual([...times(5, 0.09), ...times(20, 0.0275)]);
  });

  test('ties the fifth and sixth where they would cross', () => {
    // Four of 12%, two of 6% and twenty of 2%. With the tie at t: a = (0.45 - t) / 0.48 and b = (0.55 - t) / 0.4.
    // The two tied share one place of the five, so t / 0.06 is the mean of a and b, which gives t = 111 / 1820.
    const t = 111 / 1820;
    const capped = cap([...times(4, 12), 6, 6, ...times(20, 2)], 0.15, 0.45);
    const expected = [...times(4, (0.45 - t) / 4), t, t, ...times(20, (0.55 - t) / 20)];
    expect(numbers(capped)).toEqual(expected.map((weight) => expect.closeTo(weight, 10)));
    expect(capped.weights.slice(3, 7).map(({ part }) => part)).toEqual([
      'scaled-down',
      'tied',
      'tied',
      'scaled-up',
    ]);
  });

  test('gives equal weights when nothing else meets the caps', () => {
    expect(numbers(cap([90, 50, 30, 9, 8, 7, 5, 3, 2, 1], 0.15, 0.5))).toEqual(times(10, 0.1));
  });

  test('meets the caps in decimals, and the optimality conditions, on any market', () => {
    const member = fc.tuple(
      fc.integer({ min: 0, max: 400 }),
      fc.option(fc.integer({ min: 20, max: 200 }), { freq: 2 }),
    );
    const property = fc.property(
      fc.array(member, { minLength: 12, maxLength: 36, size: 'max' }),
      fc.constantFrom(0.1, 0.15, 0.25),
      fc.constantFrom(0.42, 0.45, 0.6),
      (members, single, limit) => {
        const sizes = members.map(([power]) => Math.round(100 * 1.015 ** power));
        const { weights } = cap(
          sizes,
          single,
          limit,
          members.map(([, own]) => own && own / 1000),
        );
        const sorted = weights.map(({ weight }) => weight).sort((a, b) => b.cmp(a));
        expect(sum(sorted.slice(0, 5)).lte(limit)).toBe(true);
        expect(weights.every(({ weight, cap }) => weight.lte(cap) && weight.dp() <= 12)).toBe(true);
        expect(sum(sorted).toNumber()).toBeCloseTo(1, 10);

        // The gradient is w / u. There must be a <= b, with a < b only if the five are at their limit, and shares
        // of the five places, 1 above the fifth weight and 0 below, such that w / u = b - (b - a) x share; a
        // member at its own cap may have less. Each choice of a and b bounds the shares, which must allow five.
        const close = 1e-7;
        const fifth = sorted[4].toNumber();
        const rows = weights.map(({ weight, cap }, i) => ({
          gradient: (weight.toNumber() * total(sizes)) / sizes[i],
          held: cap.minus(weight).lt(1e-10),
          side: Math.abs(weight.toNumber() - fifth) < 1e-10 ? 0 : Math.sign(weight.toNumber() - fifth),
        }));
        const binding = sum(sorted.slice(0, 5)).gt(limit - 1e-10);
        const holds = (a, b) => {
          const gap = binding ? b - a : 0;
          let [least, most] = [0, 0];
          for (const { gradient, held, side } of rows) {
            const low = Math.max(side > 0 ? gap : 0, held ? 0 : b - gradient);
            const high = Math.min(side < 0 ? 0 : gap, b - gradient);
            if (low > high + close * b) return false;
            [least, most] = [least + low, most + high];
          }
          return gap >= 0 && least <= 5 * gap + 40 * close * b && 5 * gap <= most + 40 * close * b;
        };
        // a and b are gradients of members, unless all on that side are held or tied: then the five places give it.
        const gradients = rows.map(({ gradient }) => gradient);
        const tied = rows.filter(({ side, held }) => side === 0 && !held).map(({ gradient }) => gradient);
        const places = [0, 1, 2, 3, 4, 5].slice(1);
        const found = gradients.some(
          (one) =>
            gradients.some((other) => holds(other, one)) ||
            places.some((n) => holds(one - (tied.length * one - total(tied)) / n, one)) ||
            places.some((n) => holds(one, (total(tied) - n * one) / (tied.length - n))),
        );
        expect(found).toBe(true);
      },
    );
    fc.assert(property, { seed: 11, numRuns: RUNS });
  });
});

describe('the IPC', () => {
  // One of 30%, four of 10% and fifteen of 2%.
  const series = {
    BIG: { cap: 300 * BILLION },
    ...many('M', 4, () => ({ cap: 100 * BILLION })),
    ...many('S', 15),
  };
  const weightsOf = (big, middle, small) =>
    near({ BIG: big, ...many('M', 4, () => middle), ...many('S', 15, () => small) });
  // At 25% the five hold 25 + 300/7 = 475/7 %, and are scaled to 60%.
  const before = [(0.25 * 420) / 475, (0.75 / 7) * (420 / 475), 0.4 / 15];
  // Scaled to 45%, BIG would be above 15%. It is held there, and the other four share 30%.
  const after = [0.15, 0.075, 0.55 / 15];

  test('is capped at 25% and 60% until 2023, halfway in March 2024, and at 15% and 45% from June', () => {
    const market = marketOf({ from: '2023-02', to: '2024-06', series });
    market.replay('2023-09', '2024-06', ['ipc']);
    expect(market.weights('ipc', '2023-12')).toEqual(weightsOf(...before));
    expect(market.weights('ipc', '2024-03')).toEqual(
      weightsOf(...before.map((weight, i) => (weight + after[i]) / 2)),
    );
    expect(market.weights('ipc', '2024-06')).toEqual(weightsOf(...after));

    market.replayRules('id: at-15\nextends: ipc\ncaps: { single: 0.15 }', '2023-09', '2024-06');
    expect(market.weights('at-15', '2024-03').BIG).toBeLessThanOrEqual(0.15);
  });

  test('a phase-in with no earlier caps is refused', () => {
    expect(() => rulebookOf('caps: { single: 0.1, phaseIn: 0.5 }')).toThrow(
      /:1: caps.phaseIn: phaseIn needs earlier caps/,
    );
  });
});
