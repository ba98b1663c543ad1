import { expect, test } from 'vitest';
import { diagnose } from '../../methodology/witness/diagnose.js';
import { agrees, checkLevels } from '../../methodology/witness/gaps.js';
import { statementOf } from '../../methodology/witness/statement.js';
import { inEnglish } from '../../notices/words.js';
import {
  DAYS,
  diagnosed,
  FAULTS,
  FIXED,
  loaded,
  officialLevels,
  onFridays,
  planted,
  TOP_FIVE,
} from './planted.js';

const daily = () => true;

/** The faults are named with their values, nothing else is, and their corrections leave nothing to name. */
function expectNamed(seed, names, setting = {}, among = undefined) {
  const { truth, ours, expected } = planted(seed, names, among);
  const official = officialLevels(truth, setting);
  const { diagnoses, corrections } = diagnosed(ours, official, setting);
  const keyOf = ({ kind, series }) => `${kind} ${series}`;
  expect(diagnoses.map(keyOf).sort()).toEqual(expected.map(keyOf).sort());
  for (const { value, ...rest } of expected) {
    const found = diagnoses.find(({ series }) => series === rest.series);
    expect(found).toMatchObject(rest);
    if (value) expect(found.value / value).toBeCloseTo(1, 2);
  }
  expect(diagnosed(loaded(ours, corrections), official, setting).diagnoses).toEqual([]);
}

// Only total return shows a regular dividend.
test.each(Object.keys(FAULTS))('%s is named, and its correction clears it', (name) =>
  expectNamed(7, [name], /dividend/.test(name) ? { variants: { pr: daily, tr: onFridays } } : {}),
);

test('several faults at once', () =>
  expectNamed(8, [
    'a count 30% too high from the start',
    'a bad close',
    'a special dividend loaded as regular',
  ]));

test.each([
  ['under a top-five cap that binds', { rules: TOP_FIVE }],
  ['with fixed index shares', { rules: FIXED }],
  ['from total return on Fridays alone', { variants: { tr: onFridays } }],
])('a wrong count is named %s', (_, setting) =>
  expectNamed(9, ['a count 30% too high from the start'], setting, ['S08']),
);

test.each([43210.98, 100])('a sound market names nobody, from a level of %d', (base) => {
  const { truth } = planted(10, []);
  const { checks, diagnoses } = diagnosed(
    truth,
    officialLevels(truth, { base, variants: { pr: daily, ntr: daily } }),
  );
  expect(diagnoses).toEqual([]);
  expect(checks.filter(agrees)).toHaveLength(2 * DAYS.filter((day) => day > '2019-03-15').length);
});

test('a wrong official level names no series, and says that it cannot', () => {
  const { truth } = planted(11, []);
  const official = officialLevels(truth, { base: 1000 });
  const row = official.find(({ date }) => date === '2019-05-15');
  row.level = (row.level * 1.0005).toFixed(2);
  const { diagnoses, corrections } = diagnosed(truth, official);
  expect(diagnoses).toMatchObject([{ kind: 'bad-close', series: null, from: '2019-05-15', certain: false }]);
  expect(diagnoses[0].effect).toBeCloseTo(-0.0005, 4);
  expect(inEnglish(statementOf(diagnoses[0]))).toContain('cannot tell which series');
  expect(corrections).toEqual([]);
});

test('without a gap no basket is asked for, and each day says its gap and rounding', () => {
  const levels = [1000.004, 1010.116, 1005.555].map((ours, i) => ({
    date: DAYS[i],
    ours,
    official: Number(ours.toFixed(2)),
  }));
  const rows = () => expect.unreachable();
  const stretch = {
    review: '2019-01',
    from: DAYS[0],
    to: DAYS[2],
    sharesFrom: 'counts' as const,
    capped: [],
    rows,
  };
  const { checks } = diagnose([{ variant: 'pr', levels }], [stretch]);
  expect(checks.map(({ date }) => date)).toEqual(DAYS.slice(1, 3));
  expect(checks[0].gap).toBeCloseTo(0.004 / -1010.12 - 0.004 / 1000, 9);
  expect(checks[0].rounding).toBeCloseTo(0.005 / 1000 + 0.005 / 1010.12, 12);
  const whole = levels.map((level) => ({ ...level, official: Math.round(level.ours) }));
  expect(checkLevels({ variant: 'pr', levels: whole })[0].rounding).toBeCloseTo(0.5 / 1000 + 0.5 / 1010, 12);
});
