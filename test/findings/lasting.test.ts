// How long a doubt lasts, and what is carried, on rows in memory. Ten equal members close at 100.
import { describe, expect, test } from 'vitest';
import { markLevels, SUSPECT_ABOVE } from '../../ledger/reading/effects.js';
import { notice } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import { calendar, codes, many, marketOf, steps } from '../support/rows/market.js';

const MARKET = { from: '2018-08', to: '2019-06' };
const OPEN_TO_ALL = `
id: all
name: All
schedule: { reconstitution: [3] }
universe: { types: [equity] }
selection: [{ id: rank, rule: best, count: 10, by: [mdtv6m] }]
weighting: equal
`;

function replayed({ series = {}, ...more }, indices = ['ipc']) {
  const market = marketOf({ ...MARKET, series: { ...many('A', 10), ...series }, ...more });
  market.replay('2019-03', '2019-06', indices);
  return market;
}

/** The suspect days of an index: none, or the first and the last. */
function suspectDays(market, index = 'ipc', currency = 'MXN') {
  const effects = market
    .effects(index)
    .filter(({ of }) => of !== 'dollar level' || currency === 'USD')
    .map((effect) => ({ ...effect, suspect: effect.size > SUSPECT_ABOVE }));
  const days = markLevels(market.levels(index, currency), effects).filter(({ suspect }) => suspect);
  return days.length > 0 ? [days[0].date, days.at(-1).date] : [];
}

const lasting = (market, index = 'ipc') => market.effects(index).filter(({ to }) => !to);

const jump = (date, factor) => ({
  ...notice('price-jump', { series: 'A01', dates: [date], ratio: factor, hint: '' }),
  spoils: 'jump',
  factor,
});

/** A01 closes `factor` times too high for some days, with the findings that a load gives for that. */
function spike(day, factor, days = 1, more = {}) {
  const back = calendar.shift(day, days);
  return {
    series: { A01: { price: steps(100, { [day]: 100 * factor, [back]: 100 }), ...more } },
    findings: [jump(day, factor), ...(days > 1 ? [jump(back, 1 / factor)] : [])],
  };
}

describe('a close that came back', () => {
  test.each([
    ['on an ordinary day', '2019-04-09', 1, '2019-04-09'],
    ['after three days', '2019-04-09', 3, '2019-04-11'],
    ['across a review that changes no weight', '2019-06-21', 1, '2019-06-21'],
  ])('%s leaves no doubt behind', (_, day, days, last) => {
    const market = replayed(spike(day, 2, days));
    expect(market.level('ipc', '2019-06-28')).toBeCloseTo(100, 6);
    expect(suspectDays(market)).toEqual([day, last]);
  });

  test('stays in the divisor when a member leaves the next morning', () => {
    const events = [{ date: '2019-04-10', series: 'A02', type: 'delisting' }];
    const market = replayed({ ...spike('2019-04-09', 2), events });
    // The level of 110 is given to nine members worth 10 parts, which then fall to 9: 99.
    expect(market.level('ipc', '2019-06-28')).toBeCloseTo(99, 6);
    expect(lasting(market)).toMatchObject([{ from: '2019-04-10', size: 100 }]);
    expect(suspectDays(market)).toEqual(['2019-04-09', '2019-06-28']);
  });

  test('stays in an index that starts on it', () => {
    // 11 parts start at 100, and fall to 10.
    expect(lasting(replayed(spike('2019-03-15', 2)))).toMatchObject([{ size: 909.1 }]);
  });

  test('stays in the total return that reinvested a dividend at it', () => {
    const events = [{ date: '2019-04-09', series: 'A02', type: 'dividend', amount: 10 }];
    const market = replayed({ ...spike('2019-04-09', 11), events });
    // One point buys 1/200 of the basket where it should have bought 1/100: 100.5 for 101.
    expect(market.level('ipc', '2019-06-28', 'tr')).toBeCloseTo(100.5, 6);
    expect(lasting(market)).toMatchObject([{ from: '2019-04-09', size: 49.5 }]);
  });

  test('stays in the index shares of a member that is capped either way', () => {
    const market = replayed(spike('2019-06-12', 10, 1, { cap: 1e11 }));
    expect(market.weights('ipc', '2019-06').A01).toBe(0.25);
    // Its 25% is worth 2.5 of 77.5 parts at the right close.
    expect(lasting(market)).toMatchObject([{ of: 'weight', from: '2019-06-21', size: 2177.4 }]);
  });

  test('stays in the indices that compound it, at zero too', () => {
    const indices = ['ipc', 'ipc-2x', 'ipc-inverse'];
    const market = replayed(spike('2019-04-09', 2), indices);
    // Up 10% and down 1/11: 1.2 x 9/11 and 0.9 x 12/11 both lose 1/55.
    for (const index of indices.slice(1))
      expect(lasting(market, index)).toMatchObject([{ from: '2019-04-10', size: 181.8 }]);
    expect(lasting(market)).toEqual([]);

    const wiped = replayed(spike('2019-06-21', 12), indices);
    expect(wiped.level('ipc-inverse', '2019-06-28')).toBe(0);
    expect(suspectDays(wiped, 'ipc-inverse')).toEqual(['2019-06-21', '2019-06-28']);
  });

  test('stays in the dollar levels that were scaled by it', () => {
    const fx = calendar.businessDays('2019-04-09', '2019-06-28').map((date) => ({ date, rate: 20 }));
    const market = replayed({ ...spike('2019-04-09', 2), fx });
    expect(suspectDays(market)).toEqual(['2019-04-09', '2019-04-09']);
    expect(suspectDays(market, 'ipc', 'USD')).toEqual(['2019-04-09', '2019-06-28']);
  });
});

test('a wrong count that a cap hid is in doubt once the next count lets it into the weight', () => {
  const shares = steps(1e9, { '2019-02-15': 2e9, '2019-04-10': 1e9 });
  const facts = { shares: 2e9, ratio: 2, basis: '', hint: '', fit: 1e9 };
  const finding = notice('share-jump', { series: 'A01', dates: ['2019-02-15'], ...facts });
  const market = replayed({
    series: { A01: { shares } },
    findings: [{ ...finding, spoils: 'count', factor: 2 }],
  });
  // It is held at 25% either way. Half of that is 12.5 of 87.5 parts.
  expect(lasting(market)).toMatchObject([{ of: 'weight', from: '2019-04-10', size: 1071.4 }]);
});

describe('what is carried', () => {
  const idle = (count, days) =>
    Object.fromEntries(codes('A', 1, count).map((code) => [code, { idle: days }]));

  test('absent members are one doubt: their weight times their usual move, of at least 1%', () => {
    const days = calendar.businessDays('2019-04-09', '2019-04-30');
    const market = replayed({ series: idle(3, days) });
    expect(suspectDays(market)).toEqual(['2019-04-09', '2019-04-30']);
    const [{ id, size, finding }] = market.effects('ipc');
    expect([id, size]).toEqual(['absent-members:2019-04-09', 30]);
    expect(inEnglish(finding)).toMatch(/30\.0% of the weight .*: A01, A02, A03/);
    expect(suspectDays(replayed({ series: idle(2, days) }))).toEqual([]);
  });

  test('thin and suspended members are not missed', () => {
    const thin = calendar.businessDays('2018-09-01', '2019-06-28').filter((_, i) => i % 5 === 0);
    const suspensions = codes('A', 1, 5).map((series) => ({ series, from: '2019-04-09', to: '2019-04-09' }));
    expect(replayed({ series: idle(5, ['2019-04-09']), suspensions }).effects('ipc')).toEqual([]);
    const market = marketOf({ ...MARKET, series: many('A', 10, (n) => (n < 6 ? { idle: thin } : {})) });
    market.replayRules(OPEN_TO_ALL, '2019-03', '2019-06');
    expect(market.members('all', '2019-03')).toHaveLength(10);
    expect(market.effects('all')).toEqual([]);
  });

  test('a member that now and then skips a day is missed only with two others', () => {
    const skipping = (count) => {
      const own = codes('A', 1, count).map((code, i) => [
        code,
        { idle: [`2019-01-0${7 + i}`, '2019-04-09'] },
      ]);
      return replayed({ series: Object.fromEntries(own) })
        .effects('ipc')
        .map(({ size }) => size);
    };
    expect([skipping(2), skipping(3)]).toEqual([[], [30]]);
  });

  test('a review that is priced on carried closes keeps the doubt', () => {
    expect(lasting(replayed({ series: idle(5, ['2019-06-12']) }))).toMatchObject([
      { id: 'absent-members:2019-06-12', of: 'weight', from: '2019-06-21', size: 50 },
    ]);
  });

  test('an old rate makes only its own dollar levels suspect', () => {
    const fx = calendar
      .businessDays('2019-01-02', '2019-06-28')
      .flatMap((date) => (date > '2019-04-23' && date < '2019-04-26' ? [] : { date, rate: 20 }));
    const market = replayed({ fx });
    expect(suspectDays(market, 'ipc', 'USD')).toEqual(['2019-04-24', '2019-04-25']);
    expect(suspectDays(market)).toEqual([]);
  });

  test('a review on a day with no prices loses no dividend, and the levels after it are suspect', () => {
    const series = idle(10, ['2019-06-21']);
    series.A01.price = steps(100, { '2019-06-21': 90 });
    const events = [{ date: '2019-06-21', series: 'A01', type: 'dividend', amount: 10 }];
    const market = replayed({ series, events });
    // A tenth of the index falls by a tenth and pays that out, less 10% of tax in net return.
    const levels = ['pr', 'tr', 'ntr'].map((variant) => market.level('ipc', '2019-06-28', variant));
    expect(levels).toEqual([99, 100, 99.9]);
    expect(suspectDays(market)).toEqual(['2019-06-24', '2019-06-28']);
  });
});
