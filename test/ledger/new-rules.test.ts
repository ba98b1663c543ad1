// A store that was published under other built-in rules than today's.
import { expect, test } from 'vitest';
import { publishLevels } from '../../activities/levels.js';
import { publishMonthEnds } from '../../activities/month-end.js';
import { publishReviews } from '../../activities/reviews.js';
import { hasOtherRules } from '../../ledger/inputs/rule-changes.js';
import { planRun } from '../../ledger/planning/plan-run.js';
import { builtInRules, shippedRules } from '../../store/built-in/shipped.js';
import { auditOf, publishVersion } from '../../store/data/audit.js';
import { bmv } from '../support/cli.js';
import { many, marketOf } from '../support/market.js';

const REPLAY = [
  'replay',
  '--from',
  '2019-03',
  '--to',
  '2019-04',
  '--index',
  'ipc-2x',
  '--in-process',
  '--strict',
];

/** S01 has 40 of the market's 220 billion. Data version 2 has the changed rules, and the results. */
async function publishedUnder(change, more = {}) {
  // Closes move a little each day, so that none is stale, and are 100 on the price date, 27 February.
  const price = (day) => 100 + (Number(day.slice(8)) - 27) / 100;
  const leader = { shares: 4e8, price: (day) => price(day) + (day < '2019-04-01' ? 0 : 3) };
  const series = { ...many('S', 10, () => ({ shares: 2e8, price })), S01: leader };
  const market = await marketOf({ from: '2018-08', to: '2019-04', series, ...more });
  const { store } = market;
  const rules = structuredClone(shippedRules().stored);
  change(rules);
  const builtIn = { digest: builtInRules(rules).digest, object: store.objects.putJson(rules) };
  publishVersion(store, { ...store.data.latest(), version: 2, builtIn }, auditOf(store, store.data.latest()));

  // A whole run would move on to today's rules first.
  const request = { kind: 'replay', from: '2019-03', to: '2019-04', indices: ['ipc-2x'] };
  const { job, monthEnds, indices } = await planRun(store, request);
  const control = { checkpoint: async () => undefined };
  for (const year of monthEnds) await publishMonthEnds(store, job, year, control);
  await publishReviews(store, job, indices[0], control);
  for (const plan of indices) await publishLevels(store, job, plan, control);
  const run = (...args) => bmv(args, { env: { BMV_STORE: store.root } });
  const isOld = (index) => hasOtherRules(store, market.ledger(index, 'levels'), index);
  return { market, run, isOld };
}

const inIpc = (change) => (rules) => rules.rulebooks.find(({ id }) => id === 'ipc').versions.forEach(change);

test('a new cap waits under --strict, and --as-of answers the same before and after it is published', async () => {
  const { market, run, isOld } = await publishedUnder(inIpc((rules) => (rules.caps.single = 0.15)));
  const questions = [
    ['show', 'review', 'ipc'],
    ['show', 'levels', 'ipc'],
    ['explain', 'ipc', '2019-03', 'S01'],
    ['explain', 'ipc', '2019-04-01'],
    ['export', 'closing', 'ipc'],
    ['trades', 'ipc', '2019-03', '--fund', '1m'],
    ['sql', 'SELECT series, weight FROM members ORDER BY 1'],
  ];
  const answers = () => Promise.all(questions.map((args) => run(...args, '--as-of', '2')));
  const before = await answers();
  expect(before.map(({ code }) => code)).toEqual(questions.map(() => 0));
  expect(before[2].stdout).toContain('cap of 15.00%');
  expect([isOld('ipc'), isOld('ipc-2x')]).toEqual([true, true]);
  expect(hasOtherRules(market.store, { dataVersion: 2 }, 'fibras')).toBe(false);

  expect(await run(...REPLAY)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining(
      'The built-in rules have changed, which would restate results such as ipc 2019-03',
    ),
  });
  expect(market.weights('ipc', '2019-03').S01).toBe(0.15);
  await run('accept', '--reason', 'The new methodology');
  expect(await run(...REPLAY)).toMatchObject({ code: 0, stderr: expect.stringContaining('ipc 2019-03 v2') });
  expect(market.weights('ipc', '2019-03').S01).toBeCloseTo(40 / 220, 11);
  expect([isOld('ipc'), isOld('ipc-2x')]).toEqual([false, false]);
  expect(await answers()).toEqual(before);
  expect((await run('diff', 'ipc', '2019-03')).stdout).toMatch(/caps\.single +0\.15 +0\.25/);
});

test('rules that give the same figures hold nothing', async () => {
  const { market, run, isOld } = await publishedUnder(
    inIpc((rules) => Object.assign(rules, { source: 'An older note', caps: { ...rules.caps, single: 0.2 } })),
  );
  expect(await run(...REPLAY)).toMatchObject({ code: 0, stderr: expect.not.stringContaining('held') });
  expect([market.levelsLedger('ipc').version, isOld('ipc'), isOld('ipc-2x')]).toEqual([1, false, false]);
});

test.each([
  ['holiday', ({ holidays }) => holidays.push({ name: 'Once', month: 4, day: 1, from: 2019 })],
  ['policy', ({ policies }) => policies.push({ from: '2019-01-01', floatRounding: 'ten-point-bands' })],
])('a changed %s waits too, and the old one still explains the old levels', async (_, change) => {
  const shares = [{ date: '2018-09-03', series: 'S02', shares: 2e8, float: 0.93 }];
  const { run } = await publishedUnder(change, { shares });
  const explain = () => run('explain', 'ipc', '2019-04-02', '--as-of', '2');
  const before = await explain();
  expect(await run(...REPLAY)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('built-in rules have changed, which'),
  });
  expect((await run(...REPLAY.slice(0, -1))).code).toBe(0);
  expect(await explain()).toEqual({ ...before, code: 0 });
});
