import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { writeMarket } from '../../demo/market.js';
import { Published } from '../../ledger/reading/published.js';
import { Store } from '../../store/store.js';
import { bmv, tempFolder } from '../support/cli.js';
import { generated } from '../support/generated.js';
import { calendar, marketOf, steps } from '../support/market.js';
import { replayRules } from '../support/rulebooks.js';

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
  ])('under the rules of %s', async (year, seed) => {
    // The days cover two reviews with their pro-forma periods.
    const days = calendar.businessDays(`${year}-03-02`, `${year}-06-30`);
    const happening = fc.record({
      type: fc.constantFrom(...Object.keys(FAIR)),
      date: fc.constantFrom(...days),
      x: fc.integer({ min: 1, max: 10 }),
      idle: fc.boolean(),
    });
    const property = fc.asyncProperty(
      fc.array(happening, { minLength: 40, maxLength: 40 }),
      async (happenings) => {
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
        const market = await marketOf({ from: `${year}-01`, to: `${year}-06`, series, events });
        for (const shares of ['follow', 'fixed']) {
          const rules = `id: ${shares}\nschedule: { reconstitution: [3], reweight: [6] }\ncaps: { single: 0.1 }\nmaintenance: { shares: ${shares} }`;
          await replayRules(market, rules, `${year}-03`, `${year}-06`);
          const levels = market.levels(shares).flatMap(({ pr, tr, ntr }) => [pr, tr, ntr]);
          expect(levels.length).toBeGreaterThan(200);
          // Closes carry 8 decimals.
          expect(levels.filter((level) => Math.abs(level - 100) > 1e-7)).toEqual([]);
        }
      },
    );
    await fc.assert(property, { seed, numRuns: 3, endOnFailure: true });
  });
});

describe.each([21, 22])('the generated market of seed %i', (seed) => {
  const INDICES = 'ipc,inmex,fibras,midcap,ipc-2x';
  const generate = (edit = (lines) => lines) => {
    const folder = tempFolder();
    writeMarket(folder, { seed, from: '2017-11', to: '2019-09', series: 24, trades: 2 });
    for (const name of readdirSync(folder)) {
      const [header, ...lines] = readFileSync(join(folder, name), 'utf8').trimEnd().split('\n');
      writeFileSync(join(folder, name), `${[header, ...edit(lines, name)].join('\n')}\n`);
    }
    return folder;
  };
  async function replayed(input, TZ = 'UTC') {
    const env = { BMV_STORE: tempFolder(), TZ, BMV_THREADS: TZ === 'UTC' ? '1' : '4' };
    for (const args of [
      ['load', input],
      ['replay', '--from', '2018-09', '--to', '2019-09', '--index', INDICES],
    ]) {
      expect(await bmv([...args, '--in-process'], { env })).toMatchObject({ code: 0 });
    }
    return new Published(Store.open(env.BMV_STORE));
  }
  let whole;
  beforeAll(async () => void (whole = await replayed(generate())));

  test('gives the same bytes with its rows in another order, in another time zone', async () => {
    const shuffle = (lines) =>
      fc.sample(fc.shuffledSubarray(lines, { minLength: lines.length }), { seed, numRuns: 1 })[0];
    const other = await replayed(generate(shuffle), seed % 2 ? 'Pacific/Kiritimati' : 'America/Adak');
    // Objects are named by their hash.
    expect(other.store.objects.names()).toEqual(whole.store.objects.names());
  });

  test('gives the same earlier results without its later data', async () => {
    const cut = seed % 2 ? '2019-03-08' : '2019-05-31';
    const known = (lines, name) =>
      lines.filter((line) => {
        const cells = line.split(',');
        if (name === 'shares.csv') return (cells[4] || cells[0]) <= cut;
        return (name === 'securities.csv' ? cells[7] : /^\d{4}-/.test(cells[0]) ? cells[0] : cells[1]) <= cut;
      });
    const early = await replayed(
      generate((lines, name) => (name === 'bursatilidad.csv' ? [] : known(lines, name))),
    );
    expect(early.entries('ipc', 'reviews').map(({ name }) => name)).toEqual([
      '2018-09',
      '2018-12',
      '2019-03',
    ]);
    for (const index of INDICES.split(',')) {
      for (const { name } of early.entries(index, 'reviews'))
        expect(early.review(index, name)).toEqual(whole.review(index, name));
      expect(early.levels(index)).toEqual(whole.levels(index).filter(({ date }) => date <= cut));
    }
    for (const { name } of early.monthEnds()) expect(early.monthEnd(name)).toEqual(whole.monthEnd(name));
  });
});

test('a generated series that is born on a day of new counts gets one count', () => {
  const { shares, securities } = generated({ seed: 2, from: '2015-03', to: '2017-09', series: 24 });
  expect(securities.map(({ listed_on }) => listed_on)).toContain('2016-09-19');
  expect(new Set(shares.map(({ date, series }) => date + series)).size).toBe(shares.length);
});
