import { statSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { differenceOf, withDifference } from '../../store/disk/difference.js';
import { Store } from '../../store/store.js';
import { tempFolder } from '../support/cli.js';

test('a value comes back from its difference to any other, with its fields in order', () => {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, 0, 1, 'a'),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('is', 'keep', 'fields', 'a'), tie('value')),
    ),
  }));
  const roundTrip = (old, now) => {
    const stored = JSON.parse(JSON.stringify(differenceOf(old, now)));
    expect(JSON.stringify(withDifference(old, stored))).toBe(JSON.stringify(now));
  };
  fc.assert(fc.property(value, value, roundTrip), { seed: 1, numRuns: 500 });
});

test('a ledger whose last entry changes does not repeat the others', () => {
  const ledgers = Store.openOrCreate(tempFolder()).sequence('results', 'any');
  const earlier = Array.from({ length: 40 }, (_, i) => ({ name: i, reads: 'x'.repeat(500) }));
  const ledger = (day) => ({ dataVersion: day, entries: [...earlier, { name: 'last', to: day }] });
  for (let day = 1; day <= 5; day++) ledgers.publish(day, ledger(day));
  expect([1, 2, 5].map((day) => ledgers.read(day))).toEqual([1, 2, 5].map(ledger));
  expect(statSync(ledgers.path(5)).size).toBeLessThan(500);
});
