import { describe, expect, test } from 'vitest';
import { builtInRulebooks } from '../../../ledger/inputs/rulebooks.js';
import { Timetable } from '../../../methodology/schedule.js';
import { calendar } from '../../support/rows/market.js';

const timetable = new Timetable(builtInRulebooks(), calendar);

/** Effective dates as month and day, with a star for a reconstitution. */
const daysOf = (index, year) =>
  timetable
    .between(index, `${year}-01`, `${year}-12`)
    .map(({ effectiveDate, kind }) => effectiveDate.slice(5) + (kind === 'reconstitution' ? '*' : ''))
    .join(' ');

const datesOf = (index, review) => {
  const { referenceDate, priceDate, proFormaDate } = timetable.review(index, review);
  return { referenceDate, priceDate, proFormaDate };
};

const family = (prefix) => [...builtInRulebooks().keys()].filter((id) => id.startsWith(prefix));
const ADRS = ['china-sx20', 'brasil-15', 'mexico-brasil'];
const SEGMENTS = ['largecap', 'midcap', 'smallcap'];

describe.each(['ipc', 'inmex'])('%s', (index) => {
  test('is reviewed at month-ends until May 2017, and September 2017 replaces that August', () => {
    expect(daysOf(index, 2011)).toBe('02-28 05-31 08-31* 11-30');
    expect(daysOf(index, 2016)).toBe('02-29 05-31 08-31* 11-30');
    expect(daysOf(index, 2017)).toBe('02-28 05-31 09-15* 12-15');
    expect(daysOf(index, 2018)).toBe('03-16* 06-15 09-21* 12-21');
  });
});

test('the IPC is priced 2 days ahead until September 2017, and then 12, or 7 for a reweight', () => {
  expect(datesOf('ipc', '2016-08')).toEqual({
    referenceDate: '2016-07-29',
    priceDate: '2016-08-29',
    proFormaDate: '2016-08-17',
  });
  expect(datesOf('ipc', '2017-09')).toEqual({
    referenceDate: '2017-07-31',
    priceDate: '2017-08-30',
    proFormaDate: '2017-09-01',
  });
  expect(datesOf('ipc', '2017-12')).toMatchObject({ priceDate: '2017-12-06', proFormaDate: '2017-12-08' });
});

test('INMEX is priced 2 days ahead until September 2017, and then 7', () => {
  expect(datesOf('inmex', '2017-05')).toMatchObject({ priceDate: '2017-05-29', proFormaDate: '2017-05-24' });
  expect(datesOf('inmex', '2017-09')).toMatchObject({ priceDate: '2017-09-06', proFormaDate: '2017-09-08' });
});

test.each(['compmx', ...SEGMENTS])(
  '%s moves from April and October to June and December in 2017',
  (index) => {
    expect(daysOf(index, 2016)).toBe('04-29* 10-31*');
    expect(daysOf(index, 2017)).toBe('06-16* 12-15*');
    expect(datesOf(index, '2016-10')).toMatchObject({ referenceDate: '2016-09-30', priceDate: '2016-10-27' });
    expect(datesOf(index, '2017-06')).toMatchObject({ referenceDate: '2017-04-28', priceDate: '2017-06-07' });
  },
);

test('CompMx gains reweights after June 2018, and its segments do not', () => {
  expect(daysOf('compmx', 2018)).toBe('06-15* 09-21 12-21*');
  expect(daysOf('compmx', 2019)).toBe('03-15 06-21* 09-20 12-20*');
  for (const index of SEGMENTS) expect(daysOf(index, 2019)).toBe('06-21* 12-20*');
});

test.each(ADRS)('%s gains reweights in June 2018', (index) => {
  expect(daysOf(index, 2017)).toBe('02-28* 09-15*');
  expect(daysOf(index, 2018)).toBe('03-16* 06-15 09-21* 12-21');
});

test.each(family('activity-'))('%s is reconstituted at the end of May until June 2017', (index) => {
  expect(daysOf(index, 2016)).toBe('02-29 05-31* 08-31 11-30');
  expect(daysOf(index, 2017)).toBe('02-28 05-31* 06-16* 09-15 12-15');
  expect(daysOf(index, 2018)).toBe('03-16 06-15* 09-21 12-21');
});

test.each([
  ...[...family('sector-'), ...family('select-'), 'sustentable'].map((index) => [
    index,
    '02-28* 05-31 06-16 09-15 12-15',
    '03-16* 06-15 09-21 12-21',
  ]),
  ['rentable', '02-28* 03-17 05-31 06-16 09-15 12-15', '03-16* 06-15 09-21 12-21'],
  ['habita', '02-28 05-31 06-16 09-15* 12-15', '03-16 06-15 09-21* 12-21'],
  ['imc30', '02-28 05-31 06-16 09-15* 12-15', '03-16 06-15 09-21* 12-21'],
  ['fibras', '05-31* 06-16* 12-15*', '06-15* 12-21*'],
  ['bursa-optimo', '05-31* 06-16* 12-15', '06-15* 12-21'],
])('%s moves from month-ends to third Fridays in June 2017', (index, in2017, in2018) => {
  expect(daysOf(index, 2017)).toBe(in2017);
  expect(daysOf(index, 2018)).toBe(in2018);
});

test.each(['sector-materials', 'select-materials', 'activity-mining', 'fibras', 'rentable', 'imc30'])(
  '%s is priced 2 days ahead until June 2017, and then 7',
  (index) => {
    expect(datesOf(index, '2017-05')).toEqual({
      referenceDate: '2017-04-28',
      priceDate: '2017-05-29',
      proFormaDate: '2017-05-24',
    });
    expect(datesOf(index, '2017-06')).toEqual({
      referenceDate: '2017-04-28',
      priceDate: '2017-06-07',
      proFormaDate: '2017-06-09',
    });
  },
);

test('qvg takes its figures at the previous month-end before its launch, and five weeks ahead after', () => {
  expect(datesOf('qvg', '2017-06').referenceDate).toBe('2017-05-31');
  expect(datesOf('qvg', '2017-12').referenceDate).toBe('2017-11-10');
});
