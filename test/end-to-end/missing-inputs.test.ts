import { beforeAll, describe, expect, test } from 'vitest';
import { worded } from '../../notices/words.js';
import { codes, many, marketOf, sized } from '../support/market.js';

describe('with only securities, shares and prices loaded', () => {
  let market, report;
  beforeAll(async () => {
    market = await marketOf({
      from: '2018-08',
      to: '2019-03',
      // By traded value, two fall in each quartile.
      series: many('A', 8, (n) => sized(20, 100 - n, { industry: '2111' })),
    });
    report = await market.replay('2019-03', '2019-03');
  });

  test('a replay runs what it can, and lists the rest with the tables that each needs', () => {
    expect(market.members('ipc', '2019-03')).toEqual(codes('A', 1, 8));
    const needs = Object.fromEntries(
      report.plan.skipped.map(({ index, needs }) => [index, needs.toSorted()]),
    );
    expect(needs).toMatchObject({
      habita: ['bursatilidad'],
      'market-makers': ['market_makers'],
      qvg: ['fundamentals'],
      rentable: ['bursatilidad', 'events'],
      sustentable: ['bursatilidad', 'sustainability'],
      'bursa-optimo': ['bursatilidad', 'fundamentals', 'rates'],
      'china-sx20': ['bursatilidad', 'fx', 'securities of type adr'],
      'mxn-usd': ['fx'],
    });
    expect(needs).not.toHaveProperty('inmex');
  });

  test('asking for one of the rest by name is an error that says the same', async () => {
    await expect(market.replay('2019-03', '2019-03', ['qvg'])).rejects.toThrow(/qvg needs .*fundamentals/);
  });

  test('the Bursatilidad estimate is off unless asked for', async () => {
    await expect(market.runReview('2019-03', ['select-materials'])).rejects.toThrow(
      /--estimate-bursatilidad/,
    );
  });

  test('the estimate puts the least traded quarter in the lowest tier, and the snapshot says it was used', async () => {
    await market.runReview('2019-03', ['select-materials'], { estimateBursatilidad: true });
    expect(market.members('select-materials', '2019-03')).toEqual(codes('A', 1, 6));
    expect(worded(market.review('select-materials', '2019-03').notes)).toContainEqual(
      expect.stringMatching(/not the exchange's score but the traded-value estimate/),
    );
  });
});

test('a business day with no rows refuses the month-end and the review, naming the day', async () => {
  const market = await marketOf({
    from: '2018-08',
    to: '2019-03',
    series: { ONLY: { idle: ['2018-10-10'] } },
  });
  await expect(market.run({ kind: 'month-end', month: '2019-01' })).rejects.toThrow(
    /6-month window to 2019-01.*2018-10-10/,
  );
  await expect(market.runReview('2019-03', ['ipc'])).rejects.toThrow(/ipc 2019-03.*2018-10-10/);
  await market.load({ holidays: [{ date: '2018-10-10' }] });
  await market.runReview('2019-03', ['ipc']);
  expect(market.members('ipc', '2019-03')).toEqual(['ONLY']);
});
