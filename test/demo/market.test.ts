import { expect, test } from 'vitest';
import { generated } from '../support/generated.js';

test('a generated series that is born on a day of new counts gets one count', () => {
  const { shares, securities } = generated({ seed: 2, from: '2015-03', to: '2017-09', series: 24 });
  expect(securities.map(({ listed_on }) => listed_on)).toContain('2016-09-19');
  expect(new Set(shares.map(({ date, series }) => date + series)).size).toBe(shares.length);
});
