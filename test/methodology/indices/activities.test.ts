import { beforeAll, describe, expect, test } from 'vitest';
import { BILLION, codes, daysIn, many, marketOf, steps } from '../../support/rows/market.js';
import { each, near } from '../../support/weights.js';
import { CLUSTERS } from './clusters.js';

const SPAN = { from: '2019-02', to: '2019-06' };

describe('clusters', () => {
  let market;
  beforeAll(() => {
    // One series for every code of Apéndice I, and two for codes that it does not list.
    const industries = new Set([...Object.values(CLUSTERS).flat(), '6211', '8221']);
    const series = [...industries].map((industry) => [`I${industry}`, { industry, score: 5, tier: 'alta' }]);
    market = marketOf({ ...SPAN, series: Object.fromEntries(series) });
    market.runReview('2019-06', Object.keys(CLUSTERS));
  });

  test.each(Object.keys(CLUSTERS))('%s holds the industries that Apéndice I lists for it', (index) => {
    const members = CLUSTERS[index].map((industry) => `I${industry}`);
    expect(market.weights(index, '2019-06')).toEqual(near(each(members, () => 1 / members.length)));
  });
});

describe('screens, the low tier and the cap', () => {
  // Each of these codes is in one cluster only.
  const bank = { industry: '7111', score: 5, tier: 'media' };
  const mine = { industry: '2153', score: 5, tier: 'alta' };
  const shop = { industry: '4211', score: 5, tier: 'alta' };
  let market;
  beforeAll(() => {
    market = marketOf({
      ...SPAN,
      series: {
        ...many('BANK', 7, () => bank),
        GIANT: { ...bank, cap: 400 * BILLION, tier: 'alta' },
        IDLE4: { ...bank, idle: daysIn('2019-02', 4) },
        IDLE5: { ...bank, idle: daysIn('2019-02', 5) },
        PAIRA: { ...bank, issuer: 'PAIR', score: 4, cap: 90 * BILLION },
        PAIRB: { ...bank, issuer: 'PAIR', score: 6, cap: 80 * BILLION, float: 0.25 },
        SLIPPED: { ...bank, tier: steps('alta', { '2019-04-01': 'baja', '2019-05-01': 'alta' }) },
        TRUST: { ...bank, type: 'mortgage_trust' },
        ...many('MINE', 9, () => mine),
        ...many('LOWMINE', 2, () => ({ ...mine, tier: 'baja' })),
        LEASTMINE: { ...mine, tier: 'minima' },
        IDLEMINE: { ...mine, tier: 'baja', idle: daysIn('2019-04', 5) },
        ...many('SHOP', 8, () => shop),
        BIGSHOP: { ...shop, cap: 240 * BILLION },
      },
    });
    market.runReview('2019-06', ['activity-financial-services', 'activity-mining', 'activity-retail']);
  });
  const failed = (series) => market.failed('activity-financial-services', '2019-06', series);

  test('five days without trades rule a series out, and four do not', () => {
    expect(failed('IDLE4')).toEqual([]);
    expect(failed('IDLE5')).toEqual(['continuous-trading']);
  });

  test("with ten in the high and medium tiers of April's scores, the low tier stays out", () => {
    expect(failed('SLIPPED')).toEqual(['tier']);
  });

  test('ten members are weighted by FMC and capped at 12%, one series per issuer', () => {
    // The nine others have 20 billion of FMC each.
    const others = each([...codes('BANK', 1, 7), 'IDLE4', 'PAIRB'], () => 0.88 / 9);
    expect(market.weights('activity-financial-services', '2019-06')).toEqual(
      near({ GIANT: 0.12, ...others }),
    );
  });

  test('with nine, the whole low tier joins, but not the lowest tier or a series that fails a screen', () => {
    expect(market.members('activity-mining', '2019-06')).toEqual([
      ...codes('LOWMINE', 1, 2),
      ...codes('MINE', 1, 9),
    ]);
  });

  test('nine members are not capped', () => {
    const others = each(codes('SHOP', 1, 8), () => 20 / 400);
    expect(market.weights('activity-retail', '2019-06')).toEqual(near({ BIGSHOP: 240 / 400, ...others }));
  });
});
