import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readDay, readMonth } from '../../ingest/read/days.js';
import { lines, market, newStore } from './support.js';

describe('dates', () => {
  it.each([
    '31/01/2019',
    '31-ene-2019',
    '31.01.2019',
    '20190131',
    '43496',
    '2019/1/31',
    '31-Jan-19',
    'Jan 31, 2019',
    'jueves, 31 de enero de 2019',
    '1548892800000',
    '2019-02-01T02:30:00Z',
  ])('reads %s', (text) => {
    expect(readDay(text, 'dmy')).toBe('2019-01-31');
  });

  it.each(['29/02/2019', '2019-13-01', '31/01', '2019', '31/01/219', 'enero', '1/2/3/4'])(
    'does not read %s',
    (text) => {
      expect(readDay(text, 'dmy')).toBeUndefined();
    },
  );

  it.each(['2019-03', '201903', '03/2019', 'mar-19', 'Marzo 2019', '2019-03-29'])(
    'reads the month %s',
    (text) => {
      expect(readMonth(text, 'dmy')).toBe('2019-03');
    },
  );

  it('lets one date settle the order of its column, and holds the rest to it', async () => {
    const { load, refusal, rows } = newStore();
    await load({ 'fx.csv': lines('date,rate', '03/04/2019,19', '03/29/2019 15:00,20') });
    expect(await rows('fx')).toEqual(['2019-03-04,19,', '2019-03-29,20,']);
    const mixed = lines('date,rate', '13/03/2019,19', '14/03/2019,19', '03/15/2019,19');
    expect(await refusal({ 'fx.csv': mixed })).toContain('line 4, column date, value "03/15/2019"');
  });

  it('asks when no date settles it', async () => {
    const { load, refusal, rows } = newStore();
    const files = { 'fx.csv': lines('date,rate', '03/04/2019,19') };
    expect(await refusal(files)).toMatch(/"03\/04\/2019".*--date-order dmy/);
    await load(files, { dateOrder: 'dmy' });
    expect(await rows('fx')).toEqual(['2019-04-03,19,']);
  });

  it('takes the ex-date where there is also a plain date', async () => {
    const { load, rows } = await market();
    await load({
      'events.csv': lines('Date,Ex date,Series,Type,Amount', '2019-01-10,2019-01-31,AMXL,Dividendo,1'),
    });
    expect(await rows('events')).toEqual(['2019-01-31,AMXL,dividend,1,,,,,false']);
  });
});

describe('numbers', () => {
  it('reads separators and peso signs', async () => {
    const { load, rows } = await market();
    await load({
      'daily.csv': lines(
        'date,series,close,volume,value',
        `2019-01-31,AMXL,"$1,014.50","1,000","MXN 1'014,500.25"`,
        '2019-01-31,BABA,1.5e2,100.0,null',
      ),
    });
    expect(await rows('daily')).toEqual([
      '2019-01-31,AMXL,1014.5,1000,1014500.25,0,0',
      '2019-01-31,BABA,150,100,15000,0,0',
    ]);
  });

  it('asks whether 19.125 has thousands, unless the file is comma-separated', async () => {
    const { load, refusal, rows } = newStore();
    const files = { 'fx.csv': lines('date;rate', '2019-01-31;19.125') };
    expect(await refusal(files)).toMatch(/"19.125".*--decimal point/);
    expect(await refusal({ 'fx.csv': lines('date,rate', '2019-01-31,"19,125"') })).toContain('--decimal');
    await load(files, { decimal: 'comma' });
    expect(await rows('fx')).toEqual(['2019-01-31,19125,']);
    await load({ 'fx.csv': lines('date,rate', '2019-01-31,19.125') });
    expect(await rows('fx')).toEqual(['2019-01-31,19.125,']);
  });

  it('does not take 1.000 shares for one, nor "infinity" for a date', async () => {
    const { refusal } = await market();
    expect(
      await refusal({ 'daily.csv': lines('date;series;close;volume', '2019-01-31;AMXL;14.5;1.000') }),
    ).toContain('--decimal');
    const fx = lines('date,rate', ...Array(200).fill('2019-01-31,19'), 'infinity,19');
    expect(await refusal({ 'fx.csv': fx })).toContain('line 202, column date');
  });

  it('keeps every digit of a large value', async () => {
    const { load, rows } = await market();
    await load({
      'daily.csv': lines(
        'date,series,close,volume,value',
        '2019-01-31,AMXL,12345.67,10000000,123456789012.34567891',
      ),
    });
    expect(await rows('daily')).toEqual(['2019-01-31,AMXL,12345.67,10000000,123456789012.34567891,0,0']);
  });

  it('takes a percentage from its sign, its header or --percent, and never guesses one', async () => {
    const { load, refusal, rows } = await market();
    const shares = (header: string, float: string) => ({
      'shares.csv': lines(`date,series,shares,${header}`, `2019-01-31,AMXL,100,${float}`),
    });
    expect(await refusal(shares('float', '35.4'))).toContain('--percent float');
    expect(await refusal(shares('Float (%)', '0.354'))).toContain('--percent float or --fraction float');
    await load(shares('float', '35.4 %'));
    expect(await rows('shares')).toEqual(['2019-01-31,AMXL,100,0.354']);
    expect((await load(shares('Float (%)', '35.4'))).changed).toBe(false);
    expect((await load(shares('float', '35.4'), { percent: ['float'] })).changed).toBe(false);
    expect((await load(shares('Float (%)', '0.354'), { fraction: ['float'] })).changed).toBe(false);
  });

  it("completes a lone cross figure at the day's average price", async () => {
    const { load, rows } = await market();
    await load({
      'daily.csv': lines(
        'date,series,close,volume,value,cross_volume,cross_value',
        '2019-01-30,AMXL,7,300,2000,100,',
        '2019-01-31,AMXL,7,300,2000,,510',
      ),
    });
    // 2000 x 100/300, and 300 x 510/2000 = 76.5.
    expect(await rows('daily')).toEqual([
      '2019-01-30,AMXL,7,300,2000,100,666.66666667',
      '2019-01-31,AMXL,7,300,2000,77,510',
    ]);
  });
});

describe('names', () => {
  it('knows a series however it is spelt', async () => {
    const { load, rows } = await market();
    await load({
      'suspensions.csv': lines(
        'series,from',
        'WALMEX *,2019-01-01',
        'walmex.mx,2019-01-02',
        'LIVEPOLC.1,2019-01-03',
        'PE&OLES.MX,2019-01-04',
      ),
      'shares.csv': lines(
        'Fecha,Emisora,Serie,Acciones,Flotante',
        '2019-01-31,AMX,L,5,1',
        '2019-01-31,LIVEPOL,C-1,6,1',
      ),
      'sustainability.csv': lines('date,series,score', '2019-01-31,amxl,7'),
    });
    expect(await rows('suspensions')).toEqual([
      'WALMEX*,2019-01-01,',
      'WALMEX*,2019-01-02,',
      'LIVEPOLC-1,2019-01-03,',
      'PE&OLES*,2019-01-04,',
    ]);
    expect(await rows('shares')).toEqual(['2019-01-31,AMXL,5,1', '2019-01-31,LIVEPOLC-1,6,1']);
    expect(await rows('sustainability')).toEqual(['2019-01-31,AMX,7']);
  });

  it('refuses a spelling that fits two series', async () => {
    const message = await newStore().refusal({
      'securities.csv': lines('series,issuer,type', 'AB-1,AB,equity', 'AB1,AB,equity'),
      'suspensions.csv': lines('series,from', 'AB1,2019-01-01', 'ab.1,2019-01-02'),
    });
    expect(message).toContain(
      '1 problem:\n  suspensions.csv, line 3, column series, value "ab.1": could be AB-1 or AB1',
    );
  });

  it('keeps any text as a series', async () => {
    const { load, rows } = newStore();
    await load({
      'securities.csv': lines(
        'series,issuer,type',
        '<script>,S,equity',
        `"O'B ""x""",O,equity`,
        'NA,NA,equity',
      ),
      'suspensions.csv': lines(
        'series,from',
        '<script>,2019-01-01',
        `"O'B ""x""",2019-01-02`,
        'NA,2019-01-03',
      ),
    });
    expect(await rows('suspensions')).toEqual([
      '<script>,2019-01-01,',
      `O'B "x",2019-01-02,`,
      'NA,2019-01-03,',
    ]);
  });

  it('stores words in one form', async () => {
    const { load, rows } = newStore();
    const { warnings } = await load(
      {
        'securities.csv': iconv.encode(
          lines('series,issuer,type,country,industry,adr_level', 'PEÑA,P,ADR,Brasil,03411,II'),
          'cp850',
        ),
        'official_levels.csv': lines('index,date,level', 'IRT,2019-01-31,5', 'S&P/BMV IPC,2019-01-31,4'),
        'decisions.csv': lines(
          'index,date,action,series,reason',
          'INMEX,2020-04-24,Posponer,,Covid',
          'ipcc,2020-05-04,exclude,peña,Gone',
        ),
        'bursatilidad.csv': lines('month,series,score,tier', 'ene-19,PEÑA,1,Mínima'),
      },
      { encoding: 'cp850' },
    );
    expect(await rows('securities')).toEqual(['PEÑA,P,adr,,BR,USD,3411,,2,']);
    expect(await rows('official_levels')).toEqual(['2019-01-31,ipc,4,pr,MXN', '2019-01-31,ipc,5,tr,MXN']);
    expect(await rows('decisions')).toEqual([
      '2020-04-24,inmex,move,,,,Covid',
      '2020-05-04,ipcc,remove,PEÑA,,,Gone',
    ]);
    expect(await rows('bursatilidad')).toEqual(['2019-01,PEÑA,1,minima']);
    expect(warnings).toEqual([expect.stringMatching(/^ipcc is not a built-in index.*Did you mean ipc/)]);
  });

  it('tells of a column it does not use, which --column then reads', async () => {
    const { load, refusal, rows } = newStore();
    const files = { 'fx.csv': lines('date,rate,fixng', '2019-01-31,19,20') };
    expect((await load(files)).warnings[0]).toContain('Columns not used: fixng. Did you mean fixing?');
    expect(await refusal(files, { columns: { fixing: 'nowhere' } })).toContain(
      'no file has a column nowhere',
    );
    await load(files, { columns: { fixing: 'fixng' } });
    expect(await rows('fx')).toEqual(['2019-01-31,19,20']);
  });
});
