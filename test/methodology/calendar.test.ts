import { describe, expect, test } from 'vitest';
import { builtInRulebooks } from '../../ledger/inputs/rulebooks.js';
import { addDays, isDay, weekday } from '../../methodology/dates.js';
import { resolveRulebook } from '../../methodology/rules/resolve.js';
import { Timetable } from '../../methodology/schedule.js';
import { bmvCalendar } from '../../store/assets.js';

const calendar = bmvCalendar();

function closedWeekdays(year) {
  const closed = [];
  for (let day = `${year}-01-01`; day <= `${year}-12-31`; day = addDays(day, 1)) {
    if (weekday(day) % 6 !== 0 && !calendar.isBusinessDay(day)) closed.push(day.slice(5));
  }
  return closed.join(' ');
}

describe('business days', () => {
  test.each([
    [2008, '01-01 02-04 03-17 03-20 03-21 05-01 09-16 11-17 12-12 12-25'],
    [2010, '01-01 02-01 03-15 04-01 04-02 09-16 09-17 11-02 11-15'],
    [2019, '01-01 02-04 03-18 04-18 04-19 05-01 09-16 11-18 12-12 12-25'],
    [2024, '01-01 02-05 03-18 03-28 03-29 05-01 09-16 10-01 11-18 12-12 12-25'],
  ])('the weekday holidays of %i', (year, closed) => expect(closedWeekdays(year)).toBe(closed));

  test('inauguration day comes every six years', () => {
    expect(['2025-10-01', '2030-10-01'].map((day) => calendar.isBusinessDay(day))).toEqual([true, false]);
  });

  test('the holidays table closes a day and opens a holiday', () => {
    const corrected = bmvCalendar([
      { date: '2019-04-17', open: false },
      { date: '2019-04-18', open: true },
    ]);
    expect(corrected.businessDays('2019-04-16', '2019-04-22')).toEqual([
      '2019-04-16',
      '2019-04-18',
      '2019-04-22',
    ]);
  });

  test('counting crosses holidays, months and years', () => {
    expect(calendar.shift('2018-12-28', 2)).toBe('2019-01-02');
    expect(calendar.shift('2019-01-02', -5)).toBe('2018-12-24');
  });

  test('a day must exist', () => {
    expect(['2020-02-29', '2019-02-29', '2019-13-01', '2019-1-1'].map(isDay)).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });
});

describe('review dates', () => {
  const datesOf = (index, month, decisions = []) => {
    const review = new Timetable(builtInRulebooks(), calendar, decisions).review(index, month);
    return [review.kind, review.referenceDate, review.priceDate, review.proFormaDate, review.effectiveDate];
  };

  test('an IPC reconstitution is priced 12 business days ahead, even in the month before', () => {
    expect(datesOf('ipc', '2019-03')).toEqual([
      'reconstitution',
      '2019-01-31',
      '2019-02-27',
      '2019-03-01',
      '2019-03-15',
    ]);
  });

  test('other reviews are priced 7 days ahead', () => {
    expect(datesOf('ipc', '2019-06')).toEqual([
      'reweight',
      '2019-04-30',
      '2019-06-12',
      '2019-06-14',
      '2019-06-21',
    ]);
    expect(datesOf('inmex', '2019-03')).toEqual([
      'reconstitution',
      '2019-01-31',
      '2019-03-06',
      '2019-03-08',
      '2019-03-15',
    ]);
  });

  test('a third Friday that is a holiday gives the day before', () => {
    expect(datesOf('ipc', '2022-09').at(-1)).toBe('2022-09-15');
  });

  test("the IPC's reweights are priced 12 weekdays ahead from June 2024, and no other index's", () => {
    // From Friday the 15th, 7 weekdays is Wednesday the 6th. From the 21st, 12 is the 5th and 7 the 12th.
    expect(datesOf('ipc', '2023-12').slice(2)).toEqual(['2023-12-06', '2023-12-08', '2023-12-15']);
    expect(datesOf('ipc', '2024-06').slice(2)).toEqual(['2024-06-05', '2024-06-14', '2024-06-21']);
    expect(['inmex', 'rentable'].map((id) => datesOf(id, '2024-06')[2])).toEqual([
      '2024-06-12',
      '2024-06-12',
    ]);
  });

  test('weekdays are counted back from the third Friday, holidays included', () => {
    // 16 September is a holiday: a Wednesday in 2026, and the third Friday itself in 2022.
    expect(datesOf('ipc', '2026-09').slice(2)).toEqual(['2026-09-02', '2026-09-04', '2026-09-18']);
    expect(datesOf('ipc', '2022-09').slice(2)).toEqual(['2022-08-31', '2022-09-02', '2022-09-15']);
    // Seven weekdays before 21 December 2018 is the holiday of the 12th.
    expect(datesOf('inmex', '2018-12')[2]).toBe('2018-12-11');
  });

  test('an unscheduled closure moves no date backwards', () => {
    const closedOn = (date, unscheduled = true) => {
      const review = new Timetable(
        builtInRulebooks(),
        bmvCalendar([{ date, open: false, unscheduled }]),
      ).review('ipc', '2019-09');
      return [review.referenceDate, review.priceDate, review.effectiveDate];
    };
    expect(closedOn('2019-09-20')).toEqual(['2019-07-31', '2019-09-04', '2019-09-23']);
    expect(closedOn('2019-09-04')).toEqual(['2019-07-31', '2019-09-05', '2019-09-20']);
    expect(closedOn('2019-07-31')).toEqual(['2019-07-31', '2019-09-04', '2019-09-20']);
    expect(closedOn('2019-09-20', false)).toEqual(['2019-07-31', '2019-09-04', '2019-09-19']);
  });

  test('a moved review counts trading days from its new date', () => {
    const move = { index: 'ipc', action: 'move', date: '2026-09-25', review: '2026-09', reason: 'late' };
    expect(datesOf('ipc', '2026-09', [move])[2]).toBe('2026-09-08');
  });

  test("a user's own rulebook counts trading days unless it asks for weekdays", () => {
    const pricedOn = (schedule) =>
      new Timetable(new Map([['own', resolveRulebook({ id: 'own', schedule }, new Map())]]), calendar).review(
        'own',
        '2026-09',
      ).priceDate;
    expect([pricedOn({}), pricedOn({ count: 'weekdays' })]).toEqual(['2026-09-08', '2026-09-09']);
  });

  test('a review cannot be moved past the pricing of the next', () => {
    const move = { index: 'ipc', action: 'move', date: '2020-06-17', review: '2020-03', reason: 'late' };
    expect(() =>
      new Timetable(builtInRulebooks(), calendar, [move]).between('ipc', '2020-01', '2020-12'),
    ).toThrow(/after that of 2020-06 is priced/);
  });
});
