import { beforeAll, describe, expect, test } from 'vitest';
import { calendar, codes, many, marketOf, sized, steps } from '../../support/rows/market.js';

const SPAN = { from: '2018-08', to: '2019-09' };
const decision = (date, action, series, reason, more = {}) => ({
  index: 'ipc',
  date,
  action,
  series,
  reason,
  ...more,
});

describe('between the reviews of an IPC of 32 equal members', () => {
  const nthDay = (n) => calendar.shift('2019-04-01', n - 1);
  const DECISIONS = [
    decision('2019-05-15', 'remove', 'A02', 'No date of return'),
    decision('2019-05-22', 'remove', 'A03', 'Tender offer', { price: 131 }),
    decision('2019-06-03', 'add', 'UNFLOATED', 'Back to thirty'),
  ];
  let market;
  beforeAll(() => {
    market = marketOf({
      ...SPAN,
      series: {
        ...many('A', 32),
        // Off-market prints during a suspension do not count.
        A02: { price: steps(100, { '2019-04-10': 5 }), idle: (day) => day > '2019-04-10' },
        UNFLOATED: sized(400, 100, { float: 0.05, price: steps(100, { '2019-06-03': 130 }) }),
      },
      suspensions: [
        { series: 'A01', from: nthDay(1), to: nthDay(20) },
        { series: 'A02', from: nthDay(1) },
      ],
      events: [{ date: '2019-05-29', series: 'A04', type: 'delisting' }],
      decisions: [
        ...DECISIONS,
        decision('2019-07-19', 'move', undefined, 'Volatile market', { review: '2019-06' }),
        decision('2019-08-15', 'remove', 'A05', 'Filed for bankruptcy'),
      ],
    });
    market.replay('2019-03', '2019-09', ['ipc']);
  });
  const alerts = (pattern) => market.alerts('ipc').filter(({ message }) => pattern.test(message));

  test('a suspension raises an alert on its 21st business day, and one of 20 days raises none', () => {
    expect(alerts(/suspended/)).toEqual([{ date: nthDay(21), message: expect.stringMatching(/^A02 /) }]);
  });

  test('a suspended member stays at its last close until the committee removes it, at zero', () => {
    expect(market.level('ipc', '2019-05-13')).toBe(100);
    expect(market.level('ipc', '2019-05-14')).toBeCloseTo((100 * 31) / 32, 9);
    expect(market.move('ipc', '2019-05-15')).toBeCloseTo(1, 10);
  });

  test('a removal with a price counts at that price on the eve', () => {
    expect(market.move('ipc', '2019-05-21')).toBeCloseTo(1 + 0.31 / 31, 10);
    expect(market.move('ipc', '2019-05-22')).toBeCloseTo(1, 10);
  });

  test('nobody is replaced but by a decision', () => {
    expect(market.changes('ipc')).toEqual([
      '2019-05-15 remove A02',
      '2019-05-22 remove A03',
      '2019-05-29 remove A04',
      '2019-06-03 add UNFLOATED',
      '2019-08-15 remove A05',
    ]);
  });

  test('falling to 29 members raises an alert, and falling to 30 does not', () => {
    expect(alerts(/fewer than 30/)[0]).toEqual({
      date: '2019-05-29',
      message: expect.stringMatching(/ipc has 29 members/),
    });
  });

  test('an added series joins at its previous close with the weight of its FMC', () => {
    expect(market.move('ipc', '2019-06-03')).toBeCloseTo(1 + 0.3 / 30, 10);
  });

  test('a moved review keeps its name and reference date, and is priced from its new day', () => {
    expect(market.review('ipc', '2019-06')).toMatchObject({
      referenceDate: '2019-04-30',
      priceDate: '2019-07-10',
      effectiveDate: '2019-07-19',
    });
    expect(market.members('ipc', '2019-06')).toEqual(['A01', ...codes('A', 5, 32), 'UNFLOATED']);
  });

  test('the next snapshot shows each decision with its reason', () => {
    const shown = market.review('ipc', '2019-06').decisions.map(({ action, reason }) => [action, reason]);
    expect(shown).toEqual([
      ...DECISIONS.map(({ action, reason }) => [action, reason]),
      ['move', 'Volatile market'],
    ]);
  });

  test('a removal after the reference date holds at that reconstitution, and earlier decisions lapse', () => {
    const { candidates } = market.review('ipc', '2019-09');
    expect(candidates.find(({ series }) => series === 'A05')).toMatchObject({
      selected: false,
      verdicts: expect.arrayContaining([
        expect.objectContaining({ pass: false, note: 'Filed for bankruptcy' }),
      ]),
    });
    expect(market.failed('ipc', '2019-09', 'A03')).toEqual([]);
    expect(market.failed('ipc', '2019-09', 'UNFLOATED')).toEqual(['float']);
  });
});

test('when the IPC puts off a reconstitution, INMEX waits for it', () => {
  const market = marketOf({
    from: '2019-08',
    to: '2020-04',
    series: many('A', 3),
    decisions: [decision('2020-04-24', 'move', undefined, 'Market turmoil')],
  });
  market.replay('2020-03', '2020-04', ['ipc', 'inmex']);
  for (const index of ['ipc', 'inmex']) {
    expect(market.review(index, '2020-03')).toMatchObject({
      effectiveDate: '2020-04-24',
      decisions: [{ action: 'move', reason: 'Market turmoil' }],
    });
  }
});

test('a move of a review that the index does not have is refused', () => {
  const replay = () => {
    const decisions = [decision('2020-04-24', 'move', undefined, 'Market turmoil', { review: '2020-04' })];
    const market = marketOf({ from: '2019-08', to: '2020-04', series: many('A', 3), decisions });
    market.replay('2020-03', '2020-04', ['ipc']);
  };
  expect(() => replay()).toThrow(/2020-04/);
});

test('a decision that changes nothing raises an alert, and one that names no index raises none', () => {
  const decisions = [
    decision('2019-04-10', 'add', 'A01', 'already in'),
    decision('2019-04-10', 'remove', 'A02', 'mistyped', { index: 'ipx' }),
  ];
  const market = marketOf({ ...SPAN, series: many('A', 30), decisions });
  market.replay('2019-03', '2019-04', ['ipc']);
  expect(market.alerts('ipc')).toEqual([
    { date: '2019-04-10', message: expect.stringMatching(/add A01 .* changes nothing/) },
  ]);
});
