import { beforeAll, expect, test } from 'vitest';
import { many, marketOf } from '../support/market.js';

let report;
beforeAll(async () => {
  const idle = (day) => day >= '2019-05-06' && day <= '2019-05-17';
  const market = await marketOf({
    from: '2018-08',
    to: '2020-03',
    series: {
      ...many('A', 3, (n) => ({ score: n })),
      ...many('B', 2, (n) => ({ type: 'adr', country: 'BR', adr_level: 2, score: n, idle })),
      CLINIC: { industry: '6122', score: (day) => (day.startsWith('2020') ? undefined : 5) },
    },
    fx: 20,
    suspensions: [{ series: 'A02', from: '2019-04-01', to: '2019-05-31' }],
    decisions: [{ index: 'ipx', date: '2019-04-10', action: 'remove', series: 'A01', reason: 'mistyped' }],
  });
  report = await market.replay('2019-03', '2020-03', ['ipc', 'mexico-brasil', 'sector-health-care']);
});

test.each([
  ['a long suspension', /A02 has been suspended/],
  ['two weeks without ADR rows', /ADR/],
  ['a sector with nothing eligible', /not calculated from 2020-03/],
])('a run warns of %s', (_, pattern) => {
  expect(report.warnings).toContainEqual(expect.stringMatching(pattern));
});

test('a decision that names no index is reported', () => {
  expect(report.plan.notes).toContainEqual(expect.stringMatching(/"ipx" are not used.*Did you mean ipc/));
});
