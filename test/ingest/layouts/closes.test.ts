// The same few figures, as each tool writes them.
import { describe, expect, it } from 'vitest';
import { lines, market, newStore } from '../support.js';

const CLOSES = ['2019-03-29,AMXL,20,1000,20000,0,0', '2019-04-01,AMXL,20.5,2000,41000,0,0'];
const BARE_CLOSES = ['2019-03-29,AMXL,20,,,0,0', '2019-04-01,AMXL,20.5,,,0,0'];

describe('closes', () => {
  const layouts: [name: string, expected: string[], ...file: string[]][] = [
    [
      'daily.csv',
      CLOSES,
      'Fecha,Ticker,Cierre,Volumen$',
      '2019-03-29,AMXL,20,20000',
      '2019-04-01,AMXL,20.5,41000',
    ],
    [
      'daily.csv',
      CLOSES,
      'date,series,close,Volumen (miles de pesos)',
      '2019-03-29,AMXL,20,20',
      '2019-04-01,AMXL,20.5,41',
    ],
    [
      'daily.csv',
      BARE_CLOSES,
      'Fecha,Emisora,Serie,Cierre',
      '2019-03-29,AMX,L,20',
      '2019-04-01,AMX,L,20.5',
      '2019-04-02,AMX,L,N/E',
    ],
    // 14:30 UTC on each day, in seconds and in nanoseconds.
    [
      'BMV_DLY_AMXL, 1D.csv',
      CLOSES,
      'time,open,high,low,close,Volume',
      '1553869800,1,1,1,20,1000',
      '1554129000,1,1,1,20.5,2000',
    ],
    [
      'daily.csv',
      CLOSES,
      'date,series,close,volume',
      '1553869800000000000,AMXL,20,1000',
      '1554129000000000000,AMXL,20.5,2000',
    ],
    [
      'zoo.csv',
      CLOSES,
      '"Index" "AMXL.MX.Close" "AMXL.MX.Volume" "AMXL.MX.Adjusted"',
      '2019-03-29 20 1000 9',
      '2019-04-01 20.5 2000 9',
    ],
    [
      'xts.csv',
      CLOSES,
      '"AMXL.MX.Close","AMXL.MX.Volume","AMXL.MX.Adjusted"',
      '"2019-03-29",20,1000,9',
      '"2019-04-01",20.5,2000,9',
    ],
    [
      'tidy.csv',
      CLOSES,
      'symbol,date,close,volume,adjusted',
      'AMXL.MX,2019-03-29,20,1000,9',
      'AMXL.MX,2019-04-01,20.5,2000,9',
    ],
    [
      'flat.csv',
      CLOSES,
      'Date,Adj Close_AMXL.MX,Close_AMXL.MX,Volume_AMXL.MX',
      '2019-03-29,9,20,1000',
      '2019-04-01,9,20.5,2000',
    ],
    [
      'bdh.csv',
      BARE_CLOSES,
      'Dates;AMXL MF Equity;WALMEX* MM Equity',
      '29.03.2019;20;#N/A N/A',
      '01.04.2019;20,5;#N/A N/A',
    ],
    [
      'builder.csv',
      CLOSES,
      'Start Date,3/29/2019,',
      ',AMXL MM Equity,',
      ',Last Price,Volume',
      'Dates,PX_LAST,PX_VOLUME',
      '3/29/2019,20,1000',
      '4/1/2019,20.5,2000',
    ],
    [
      'grid.csv',
      CLOSES,
      'Security,AMXL MM Equity,',
      'Currency,MXN,',
      'Date,PX_LAST,PX_VOLUME',
      '3/29/2019,20,1000',
      '4/1/2019,20.5,2000',
    ],
    [
      'sides.csv',
      BARE_CLOSES,
      'WALMEX* MM Equity,,,AMXL MM Equity,',
      'Date,PX_LAST,,Date,PX_LAST',
      ',,,3/29/2019,20',
      ',,,4/1/2019,20.5',
    ],
    [
      'lseg.csv',
      CLOSES,
      ',AMXL.MX,AMXL.MX',
      'Date,TRDPRC_1,ACVOL_UNS',
      '2019-03-29,20,1000',
      '2019-04-01,20.5,2000',
    ],
  ];

  it('load from each layout', async () => {
    const { load, rows } = newStore();
    // Each file is about a series of its own, so that one load takes them all.
    const own = (text: string, i: number) => text.replaceAll('AMX', `S${10 + i}`);
    const files = layouts.map(([name, , ...file], i) => [
      own(name.replace(/^daily/, `daily-${i}`), i),
      own(lines(...file), i),
    ]);
    const { warnings } = await load(Object.fromEntries(files));
    expect(await rows('daily')).toEqual(
      layouts.flatMap(([, expected], i) => expected.map((row) => own(row, i))),
    );
    expect(warnings.join()).not.toMatch(/not used|Adj Close/);
  });

  it('in another currency than their series are refused', async () => {
    const { load, refusal, rows } = await market();
    const history = lines('Date,Open,High,Low,Close,Volume,Currency', '2019-03-29,1,1,1,5,10,USD');
    expect(await refusal({ 'AMXL.csv': history })).toContain(
      'line 2, column Currency: is in USD, but AMXL trades in MXN',
    );
    const trades = lines(
      'date,series,price,volume,Moneda',
      '2019-03-29,AMXL,5,10,MXN',
      '2019-03-29,AMXL,5,10,EUR',
    );
    expect(await refusal({ 'trades.csv': trades })).toContain('line 3, column Moneda: is in EUR');
    await load({ 'BABA.csv': history });
    expect(await rows('daily')).toEqual(['2019-03-29,BABA,5,10,50,0,0']);
  });

  it('name every column that is not known, in a download too', async () => {
    const { warnings } = await newStore().load({
      'AMXL.MX.csv': lines(
        'Date,Open,High,Low,Close,Adj Close,Volume,a,b,c,d,e,,Factor X',
        '2019-03-29,1,1,1,5,5,10,,,,,,2,7.5',
      ),
      'several.csv': lines('Price,Close,Adj Close,Odd', 'Ticker,AC.MX,AC.MX,AC.MX', '2019-03-29,5,5,1'),
    });
    expect(warnings.join()).toMatch(
      /not used: a, b, c, d, e, column 13 \(no header\), Factor X\..*not used: Odd\./,
    );
  });

  it('are said to be lowered for dividends, though a failed ticker has an Adj Close', async () => {
    const file = lines(
      'Price,Adj Close,Close,Close',
      'Ticker,VIEJA.MX,AMXL.MX,VIEJA.MX',
      'Date,,,',
      '2019-03-29,,19.5,',
    );
    expect((await newStore().load({ 'prices.csv': file })).warnings.join()).toContain('auto_adjust=False');
  });

  it("draw the warning about Yahoo's splits only if they are Yahoo's", async () => {
    const events = lines('date,series,type,ratio', '2019-06-03,AMXL,split,2');
    const warned = async (header: string) =>
      (
        await newStore().load({ 'events.csv': events, 'closes.csv': lines(header, '2019-03-29,20,50') })
      ).warnings
        .join()
        .includes('Yahoo');
    expect([await warned('Date,AMXL.MX,AC.MX'), await warned('fecha,AMXL,AC')]).toEqual([true, false]);
  });
});
