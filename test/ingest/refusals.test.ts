import { describe, expect, it } from 'vitest';
import { lines, market, newStore, SECURITIES } from './support.js';

describe('a refused load', () => {
  it('lists the bad rows of all its files, and stores nothing', async () => {
    const { refusal, store } = newStore();
    const message = await refusal({
      'securities.csv': SECURITIES,
      'daily.csv': lines(
        'Precios',
        'date,series,close,volume,cross_volume,note',
        '2019-01-02,AMXL,14,100,0,"two\nlines"',
        '',
        '2019-01-03,AMXL,0,100,0,',
        '2019-01-04,AMXL,14,1.5,0,',
        '2019-01-07,AMXL,14,-1,0,',
        '2019-01-08,AMXL,14,100,101,',
        '2019-01-09,AMXK,14,100,0,',
        '2019-01-02,amxl,15,100,0,',
        '2019-02-30,AMXL,abc,100,0,',
        '2019-01-10,AMXL,1,014.5,100,0,x',
        'a broken row',
        '2019-01-11,AMXL,14',
      ),
      'shares.csv': lines('date,series,shares,float', '2019-01-02,AMXL,100,120%', '2019-01-03,AMXL,,1'),
      'events.csv': lines(
        'date,series,type,amount,ratio,price,other',
        '2019-01-02,AMXL,split,,,,',
        '2019-01-03,AMXL,rights,,0.2,,',
        '2019-01-04,AMXL,spin_off,,1,,SITESB-1',
        '2019-01-07,AMXL,merger,,,,Foreign Buyer',
        '2019-01-08,AMXL,bonus,1,,,',
        '2019-01-09,AMXL,dividend,US$1,,,',
      ),
      'decisions.csv': lines(
        'index,date,action,series,reason',
        'ipc,2019-01-02,remove,,Why',
        'ipc,2019-01-03,add,AMXL,',
      ),
    });
    const expected = [
      'daily.csv, line 6, column close, value "0": must be above zero',
      'daily.csv, line 7, column volume, value "1.5": must be a whole number',
      'daily.csv, line 8, column volume, value "-1": must not be negative',
      `daily.csv, line 9, column cross_volume, value "101": is above the day's total volume`,
      'daily.csv, line 10, column series, value "AMXK": is not in securities. Did you mean AMXL?',
      'daily.csv, line 11, column close, value "15": conflicts with the duplicate on line 3, which has "14"',
      'daily.csv, line 12, column date, value "2019-02-30": is not a date',
      'daily.csv, line 12, column close, value "abc": is not a number',
      'daily.csv, line 13: the row has more cells',
      'daily.csv, line 14: the row has fewer cells',
      'daily.csv, line 15: the row has fewer cells',
      'shares.csv, line 2, column float, value "120%": must be from 0 to 100%',
      'shares.csv, line 3, column shares: is empty, but required',
      'events.csv, line 2, column ratio: is empty, but a split',
      'events.csv, line 3, column price: is empty, but a rights',
      'events.csv, line 4, column other, value "SITESB-1": is not in securities',
      'events.csv, line 6, column type, value "bonus": is not one of dividend,',
      'events.csv, line 7, column amount, value "US$1": is not a number',
      'decisions.csv, line 2, column series: is empty, but is needed to remove',
      'decisions.csv, line 3, column reason: is empty, but required',
    ];
    for (const reason of expected) expect(message).toContain(reason);
    expect(message).toContain(`because of ${expected.length} problems`);
    expect([store.data.lastNumber(), store.objects.names(), store.list('tmp')]).toEqual([0, [], []]);
  });

  it('gives the line in a file that is otherwise tidy, and counts what it does not list', async () => {
    const { refusal } = await market();
    const trades = (...rows: string[]) => ({
      'trades.csv': lines('date,time,series,price,volume', '2019-01-02,09:00:00,AMXL,14,100', '', ...rows),
    });
    expect(await refusal(trades('2019-01-02,09:00:00,NOPE,14,100'))).toContain(
      'line 4, column series, value "NOPE"',
    );
    expect(await refusal(trades(...Array(80).fill('2019-01-02,09:00:00,AMXL,14,0.5')))).toMatch(
      /80 problems[^]*line 53,.*\n {2}and 30 more/,
    );
  });

  const [HEADER, SOUND, UNKNOWN] = [
    'date,series,close,volume,note',
    '2019-01-02,AMXL,14,1,',
    '2019-01-03,NOPE,14,1,',
  ];
  it.each([
    ['a title', ['Precios', HEADER, SOUND, UNKNOWN], 4],
    ['an empty line', [HEADER, SOUND, '', UNKNOWN], 4],
    ['a cell of two lines', [HEADER, `${SOUND}"a\nb"`, UNKNOWN], 4],
    ['a megabyte of rows', [HEADER, ...Array(1200).fill(SOUND + 'x'.repeat(1000)), UNKNOWN, ''], 1202],
  ])('gives the line of a tidy row after %s', async (_, file, line) => {
    expect(await (await market()).refusal({ 'daily.csv': lines(...file) })).toContain(
      `1 problem:\n  daily.csv, line ${line}, column series, value "NOPE"`,
    );
  });

  it('gives the file and the line among many small files, which are read as one', async () => {
    const { load, refusal, rows } = await market();
    const days = Array.from({ length: 25 }, (_, i) => `2019-01-${String(i + 1).padStart(2, '0')}`);
    const file = (day: string, series = 'WALMEX*') =>
      lines(HEADER, `${day},AMXL,14,1,`, `${day},${series},50,2,`);
    const files = Object.fromEntries(days.map((day) => [`daily-${day}.csv`, file(day)]));
    expect(await refusal({ ...files, 'daily-2019-01-07.csv': file('2019-01-07', 'NOPE') })).toContain(
      '1 problem:\n  daily-2019-01-07.csv, line 3, column series',
    );
    expect((await load(files)).files).toEqual(
      Object.keys(files).map((name) => ({ file: name, table: 'daily', rows: 2 })),
    );
    expect(await rows('daily')).toEqual(
      ['AMXL,14,1,14', 'WALMEX*,50,2,100'].flatMap((row) => days.map((day) => `${day},${row},0,0`)),
    );
  });

  it('gives the first line of a day or a series whose trades were added up', async () => {
    const message = await (
      await market()
    ).refusal({
      'trades.csv': lines(
        'date,series,Price (MXN),volume',
        '2019-01-02,AMXL,14,1',
        '2109-01-02,AMXL,14,1',
        '2019-01-02,baba,14,1',
        '2019-01-02,AMXK ,14,1',
        '2109-01-02,AMXK ,14,1',
      ),
    });
    expect(message).toContain('line 3, column date, value "2109-01-02": is decades');
    expect(message).toContain('line 4, column Price (MXN): is in MXN, but BABA trades in USD');
    expect(message).toContain(
      'line 5, column series, value "AMXK": is not in securities (2 rows). Did you mean AMXL?',
    );
  });

  it('does not take a mark for no value, or a formula, for a series', async () => {
    const { load, refusal, rows } = await market();
    const daily = (series: string) => ({ 'daily.csv': lines(HEADER, `2019-01-02,${series},14,1,`) });
    expect(await refusal(daily('N/D'))).toContain('line 2, column series: is empty, but required');
    await load(daily('"=""AMXL"""'));
    expect(await rows('daily')).toEqual(['2019-01-02,AMXL,14,1,14,0,0']);
  });

  it('names the option for a file whose table or columns are unclear', async () => {
    const { refusal } = newStore();
    expect(await refusal({ 'dialy.csv': lines('date,series,close,volume') })).toContain('--table');
    expect(await refusal({ 'daily.csv': lines('date,series,Adj Close,volume') })).toContain(
      '--column close=HEADER',
    );
    expect(await refusal({ 'market_makers.csv': lines('issuer,from', 'A,2019-01-02') })).toContain(
      'no securities table is loaded',
    );
  });
});
