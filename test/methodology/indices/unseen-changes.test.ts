import { expect, test } from 'vitest';
import { builtInRulebooks } from '../../../ledger/inputs/rulebooks.js';
import { rulesOn } from '../../../methodology/rules/rulebook.js';
import { listOf, many, marketOf } from '../../support/rows/market.js';

const UNSEEN = /announced changes .* we have not seen them/;

test('from 2021, three indices say that their rules have changed unseen', () => {
  const warnedOn = (day) =>
    [...builtInRulebooks().values()]
      .filter((rulebook) => !rulebook.formula && UNSEEN.test(rulesOn(rulebook, day).warning ?? ''))
      .map(({ id }) => id);
  expect(warnedOn('2020-12-31')).toEqual([]);
  expect(warnedOn('2021-01-01')).toEqual(['inmex', 'rentable', 'china-sx20']);
});

test('a review says so, and says when its current members come from a derived list', () => {
  const constituents = listOf('ipc', '2020-06-19', ['A01']).map((row) => ({ ...row, derived: true }));
  const market = marketOf({ from: '2020-02', to: '2021-03', series: many('A', 12), constituents });
  market.replay('2020-09', '2021-03', ['ipc', 'inmex']);
  const saying = (index, pattern) =>
    market.reviews(index).flatMap(({ review, warnings }) => (pattern.test(warnings.join()) ? review : []));
  expect(saying('inmex', UNSEEN)).toEqual(['2021-03']);
  expect(saying('ipc', /is derived/)).toEqual(['2020-09']);
});
