import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dec, fixed } from '../../methodology/decimal.js';

test.each([
  ['0', '0.000000000000'],
  ['1e14', '100000000000000.000000000000'],
  ['10000000.0000001', '10000000.000000100000'],
  ['0.00000000000049999', '0.000000000000'],
  ['0.0000000000005', '0.000000000001'],
  ['0.1234567999995', '0.123456800000'],
  ['9999999.9999999999995', '10000000.000000000000'],
  ['-1.0000000000005', '-1.000000000001'],
  ['-1e-30', '0.000000000000'],
])('%s is published as %s', (value, text) => {
  expect(fixed(dec(value))).toBe(text);
});

test('published figures are rounded half up to 12 decimals, as whole numbers would be', () => {
  // Runs of 0, 4, 5 and 9 make the ties and carries that random digits would not.
  const digits = fc.string({ unit: fc.constantFrom(...'00459991'), minLength: 1, maxLength: 34 });
  const property = fc.property(digits, fc.integer({ min: 0, max: 45 }), (text, decimals) => {
    const scale = 10n ** BigInt(decimals);
    const units = String((BigInt(text) * 10n ** 12n * 2n + scale) / (scale * 2n)).padStart(13, '0');
    expect(fixed(dec(`${text}e-${decimals}`))).toBe(`${units.slice(0, -12)}.${units.slice(-12)}`);
  });
  fc.assert(property, { seed: 17, numRuns: 3000 });
});
