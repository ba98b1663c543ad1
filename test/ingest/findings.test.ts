import { describe, expect, it } from 'vitest';
import { bmvCalendar } from '../../store/assets.js';
import { lines, market, newStore, SECURITIES } from './support.js';

const DAYS = bmvCalendar().businessDays('2017-01-02', '2020-06-30');
const SERIES = ['AMXL', 'LIVEPOLC-1', 'PE&OLES*', 'WALMEX*'];
const between = (day: string, from: string, to: string) => day >= from && day <= to;

/** A calm market with one flaw of each kind, and look-alikes that are no flaw. */
function rowsOn(day: string, n: number): string[] {
  if (day === '2019-05-07') return [`${day},BABA,100,10`];
  return SERIES.flatMap((series) => {
    let close = 100 + (n % 7);
    let volume = day === '2019-12-31' ? 0 : 1000 + n;
    // Thinly traded.
    if (series === 'PE&OLES*' && n % 9 < 2) return [];
    if (series === 'AMXL' && (day === '2019-09-06' || day === '2019-10-31')) volume = 0;
    if (series === 'AMXL' && between(day, '2018-06-04', '2018-06-08')) close = 99;
    if (series === 'WALMEX*' && between(day, '2020-02-10', '2020-02-21')) return [];
    if (series === 'WALMEX*' && day >= '2018-10-01') close /= 4;
    if (series === 'LIVEPOLC-1' && day >= '2019-02-01') close /= 2;
    return [`${day},${series},${close},${volume}`];
  });
}

const ROWS = [...DAYS.flatMap(rowsOn), '2019-09-16,BABA,101,10', '2019-12-25,AMXL,100,10'];
const daily = (rows: string[]) => ({ 'daily.csv': lines('date,series,close,volume', ...rows) });
const list = (day: string, ...members: string[]) => members.map((series) => `ipc,${day},${series}`);
const OTHERS = {
  'securities.csv': SECURITIES,
  'events.csv': lines('date,series,type,ratio', '2018-10-01,WALMEX*,split,4', '2019-07-01,AMXL,split,3'),
  'suspensions.csv': lines('series,from,to', 'WALMEX*,2020-02-10,2020-02-21'),
  'constituents.csv': lines(
    'index,date,series',
    ...list('2019-08-30', 'AMXL', 'BSMXB'),
    ...list('2019-09-30', 'AMXL', 'WALMEX*'),
    ...list('2020-03-31', 'AMXL', 'WALMEX*'),
    ...list('2020-04-30', 'AMXL', 'LIVEPOLC-1'),
  ),
};

describe('findings', () => {
  it('name each flaw and nothing else, whether the data comes at once or in pieces', async () => {
    const whole = newStore();
    const { warnings } = await whole.load({ ...OTHERS, ...daily(ROWS) });
    expect(
      whole.findings().map(({ code, series, dates }) => [code, series, ...dates].filter(Boolean).join(' ')),
    ).toEqual([
      'holiday-trading 2019-12-25',
      'late-review 2020-04-30',
      'member-without-data BSMXB 2019-08-30',
      'missing-day 2019-05-07',
      'no-volume-day 2019-12-31',
      'no-volume-run AMXL 2019-09-06 2019-10-31',
      'possible-split LIVEPOLC-1 2019-02-01',
      'split-mismatch AMXL 2019-07-01',
      'stale-price AMXL 2018-06-08',
    ]);
    expect(warnings).toHaveLength(9);

    const pieces = newStore();
    await pieces.load({ ...OTHERS, ...daily(ROWS.filter((row) => row < '2019-05-08')) });
    await pieces.load(daily(ROWS.filter((row) => between(row, '2019-05-08', '2019-10-31'))));
    const next = await pieces.load(daily(ROWS.filter((row) => row.startsWith('2019-10-31'))));
    expect(next.warnings).toEqual(['AMXL usually trades every day but shows no volume on 2019-10-31.']);
    await pieces.load(daily(ROWS.filter((row) => row > '2019-11')));
    expect([pieces.findings(), pieces.tables()]).toEqual([whole.findings(), whole.tables()]);

    await whole.load({
      'holidays.csv': lines('date', '2019-05-07'),
      'decisions.csv': lines('index,date,action,reason', 'ipc,2020-04-24,postpone,Volatility'),
    });
    expect(whole.findings().filter(({ code }) => /missing-day|late-review/.test(code))).toEqual([]);
  });

  it('notice a value given in thousands', async () => {
    const { load } = await market();
    const { warnings } = await load({
      'daily.csv': lines('date,series,close,volume,value', '2019-01-31,AMXL,15,1000000,15000'),
    });
    expect(warnings).toEqual(['AMXL has a traded value far from close x volume on 2019-01-31.']);
  });

  it("notice yesterday's file sent again under today's date", async () => {
    const codes = ['A', 'B', 'C', 'D', 'E'];
    const { warnings } = await newStore().load({
      'securities.csv': lines('series,issuer,type', ...codes.map((code) => `${code},${code},equity`)),
      ...daily(['2019-01-30', '2019-01-31'].flatMap((day) => codes.map((code) => `${day},${code},10,5`))),
    });
    expect(warnings).toEqual(['Every close and volume repeats the day before on 2019-01-31.']);
  });
});
