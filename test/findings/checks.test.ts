import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { allChecks } from '../../ingest/checks/catalogue.js';
import { idOf } from '../../methodology/findings.js';
import { inEnglish } from '../../notices/words.js';
import { keyOf } from '../../store/acceptances.js';
import { dataFindings, dataVersion } from '../../store/data/versions.js';
import { upgradeNamed } from '../../store/upgrade/records.js';
import { calendar, steps, TestMarket } from '../support/market.js';
import { child, DAY, fromDay, MISTAKES, tablesWith, wobble } from './mistakes.js';

/** How release 0.2.0 named each mistake's finding in an acceptance. */
const ACCEPTED = JSON.parse(
  readFileSync(new URL('../fixtures/stores/format-2-accepted.json', import.meta.url), 'utf8'),
);

const findingsOf = (market) => dataFindings(market.store, dataVersion(market.store));
const messagesOf = (market) => findingsOf(market).map(inEnglish);

async function marketWith(changes) {
  const market = new TestMarket();
  await market.load(tablesWith(changes));
  return market;
}

const keyOfFinding = (finding) => keyOf({ id: idOf(finding), finding });
const acceptedKeys = ACCEPTED.map((one) => keyOf(upgradeNamed(one)));

test.each(MISTAKES)(
  '%s names the row, the likely mistake and what would fit: %#',
  async (code, changes, message) => {
    const findings = findingsOf(await marketWith(changes));
    expect(findings.map((one) => [one.code, inEnglish(one)])).toEqual([
      [code, expect.stringMatching(message)],
    ]);
    // An acceptance of format 2 still covers it.
    expect(acceptedKeys).toContain(keyOfFinding(findings[0]));
  },
);

test('every code has a mistake above, or takes two loads and has a test of its own', () => {
  const codes = allChecks().flatMap(({ finds }) => [...finds.keys()]);
  expect(new Set(codes)).toEqual(new Set([...MISTAKES.map(([code]) => code), 'rescaled', 'withdrawn-event']));
});

test.each([
  {
    a: { price: fromDay(48), shares: steps(1e9, { [DAY]: 2e9 }) },
    events: [
      { type: 'split', ratio: 2 },
      { type: 'dividend', amount: 2 },
    ],
  },
  { a: { price: fromDay(60) }, more: child(80), events: [{ type: 'spin_off', ratio: 0.5, other: 'NEW' }] },
  {
    a: { price: fromDay(75), shares: steps(1e9, { [DAY]: 2e9 }) },
    events: [{ type: 'rights', ratio: 1, price: 50 }],
  },
  {
    more: { A02: { price: wobble(() => 100), shares: steps(1e9, { [DAY]: 2e9 }) } },
    events: [{ type: 'conversion', ratio: 1, other: 'A02' }],
  },
  { events: [{ type: 'dividend', amount: 30 }, { type: 'dividend_cancelled' }] },
  { events: [{ type: 'delisting', price: 0 }] },
])('events that the prices and counts bear out are no finding: %#', async (market) => {
  expect(messagesOf(await marketWith(market))).toEqual([]);
});

test('a seam between two downloads stays a finding until the whole history is reloaded', async () => {
  const market = await marketWith({});
  const closes = (days, scale) => ({
    daily: days.map((date) => ({ date, series: 'A01', close: wobble(() => 100)(date) * scale, volume: 1e6 })),
  });
  const rescaled = () => findingsOf(market).filter(({ code }) => code === 'rescaled');
  const seams = () => rescaled().map(inEnglish);
  await market.load(closes(['2019-05-29', '2019-05-30', '2019-05-31', '2019-06-03'], 0.9));
  expect(seams()).toEqual([expect.stringMatching(/^A01 .* 2019-05-29 .* changed stored closes by 0.9,/)]);
  await market.load({ holidays: [{ date: '2019-07-01' }] });
  expect(seams()).toHaveLength(1);
  expect(acceptedKeys).toContain(keyOfFinding(rescaled()[0]));
  await market.load(closes(calendar.businessDays('2019-01-01', '2019-06-03'), 0.9));
  expect(seams()).toEqual([]);
});
