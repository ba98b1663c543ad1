import { readFileSync } from 'node:fs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { Table, tableToIPC, TimestampMillisecond, vectorFromArray } from 'apache-arrow';
import { describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { lines, market, newStore } from './support.js';

describe('units in a header', () => {
  it.each([
    ['Acciones (miles)', '1234500'],
    ["Shares ('000)", '1234500'],
    ['shares_mn', '1234500000'],
    ['Acciones en circulación en millones', '1234500000'],
    ['Shares (bn)', '1234500000000'],
  ])('scale 1,234.5 under %s', async (header, shares) => {
    const { load, rows } = await market();
    await load({ 'shares.csv': lines(`date,series,${header},float`, '2019-01-31,AMXL,"1,234.5",1') });
    expect(await rows('shares')).toEqual([`2019-01-31,AMXL,${shares},1`]);
  });

  it('apply to an optional column, and to one that --column names', async () => {
    const { load, rows } = await market();
    const files = {
      'daily.csv': lines(
        'date,series,Cierre (MN),Operado (miles),Importe (millones de pesos)',
        '2019-01-31,AMXL,15,2,0.031',
      ),
    };
    await load(files, { columns: { volume: 'Operado (miles)' } });
    expect(await rows('daily')).toEqual(['2019-01-31,AMXL,15,2000,31000,0,0']);
  });

  it.each([
    ['date,series,close,Volume (M)', '"M" is not a clear unit'],
    ['date,series,Close (thousands),volume', 'close cannot be scaled'],
    ['date,series,Close (EUR),volume', 'only pesos and US dollars'],
    ['date,series,Close (USD),volume', 'line 2, column Close (USD): is in USD, but AMXL trades in MXN'],
    ['date,series,close,Volume (EUR)', 'only pesos and US dollars'],
    ['Cifras en miles\ndate,series,close,volume', 'but not of which columns'],
  ])('refuse %s', async (header, cause) => {
    expect(await (await market()).refusal({ 'daily.csv': lines(header, '2019-01-31,AMXL,15,2') })).toContain(
      cause,
    );
  });

  it("give an event its currency, unless the row's own contradicts it", async () => {
    const { load, refusal, rows } = await market();
    const header = 'date,series,type,Amount (USD),price,currency';
    await load({
      'events.csv': lines(header, '2019-01-31,AMXL,dividend,0.25,,', '2019-06-03,AMXL,delisting,,12,'),
    });
    expect(await rows('events')).toEqual([
      '2019-01-31,AMXL,dividend,0.25,,,,USD,false',
      '2019-06-03,AMXL,delisting,,,12,,,false',
    ]);
    expect(await refusal({ 'events.csv': lines(header, '2019-01-31,AMXL,dividend,0.25,,MXN') })).toContain(
      'contradicts the header',
    );
  });
});

describe('several payments on one day', () => {
  const paid = (...amounts: string[]) =>
    lines('date,series,type,amount', ...amounts.map((amount) => `2019-11-25,WALMEX*,dividend,${amount}`));

  it('add up with a note, however often they are loaded', async () => {
    const { load, rows } = await market();
    const files = { 'events.csv': paid('0.14', '0.45', '0.45') };
    expect((await load(files)).warnings).toEqual([
      expect.stringContaining('added up'),
      expect.stringContaining('counted once'),
    ]);
    expect((await load({ ...files, 'events (1).csv': paid('0.45', '0.14') })).changed).toBe(false);
    expect(await rows('events')).toEqual(['2019-11-25,WALMEX*,dividend,0.59,,,,,false']);
  });

  it('conflict when they come from two files', async () => {
    const message = await (
      await market()
    ).refusal({ 'events-a.csv': paid('0.14'), 'events-b.csv': paid('0.45') });
    expect(message).toContain('If both were paid, list them in one file');
  });
});

describe('dates', () => {
  // Midnight of 2019-04-01 in London, which is on summer time.
  it.each(['Europe/London', '+01:00'])('keep the day of an Arrow timestamp in %s', async (zone) => {
    const date = vectorFromArray([Date.parse('2019-03-31T23:00:00Z')], new TimestampMillisecond(zone));
    const { load, rows } = newStore();
    await load({ 'fx.arrow': tableToIPC(new Table({ date, rate: vectorFromArray([19.5]) })) });
    expect(await rows('fx')).toEqual(['2019-04-01,19.5,']);
  });

  it('keep the day of a Parquet timestamp that pandas wrote', async () => {
    const { load, rows } = newStore();
    await load({
      'fx.parquet': readFileSync(new URL('../fixtures/ingest/fx-london.parquet', import.meta.url)),
    });
    expect(await rows('fx')).toEqual(['2019-03-29,19.25,', '2019-04-01,19.5,']);
  });

  it('are refused where Excel converted half of them', async () => {
    const { load, refusal } = newStore();
    const cell = { value: new Date('2019-01-04'), type: Date, format: 'mm/dd/yyyy' };
    const workbook = await writeXlsx([
      ['date', 'rate'],
      [cell, 19],
      ['25/03/2019', 19],
    ]).toBuffer();
    expect(await refusal({ 'fx.xlsx': workbook })).toContain('swapped (2019-01-04 for 2019-04-01)');
    expect(await refusal({ 'fx.csv': lines('date,rate', '43469,19', '25/03/2019,19') })).toContain('swapped');
    expect((await load({ 'fx.csv': lines('date,rate', '2019-03-12,19', '25/03/2019,19') })).changed).toBe(
      true,
    );
  });

  it('are refused decades from all others, in the file or in the store', async () => {
    const { load, refusal } = await market();
    const daily = (...days: string[]) => ({
      'daily.csv': lines('date,series,close,volume', ...days.map((day) => `${day},AMXL,15,1`)),
    });
    expect(await refusal(daily('2019-01-30', '2109-01-31'))).toMatch(
      /1 problem:\n.*line 3, column date, value "2109-01-31": is decades from/,
    );
    await load(daily('2019-01-30'));
    expect(await refusal(daily('1919-01-31'))).toContain('line 2, column date, value "1919-01-31"');
    expect((await load(daily('1995-01-03', '1995-01-04', '1995-01-05', '1995-01-06'))).changed).toBe(true);
  });
});

describe('values too large to calculate with', () => {
  const daily = (...rows: string[]) => ({ 'daily.csv': lines('date,series,close,volume,value', ...rows) });

  it.each([
    [daily('2019-01-31,AMXL,15,1000,1e14'), 'line 2, column value'],
    [
      daily(...[21, 22, 23, 24, 25].map((day) => `2019-01-${day},AMXL,15,6e11,9e12`)),
      'AMXL: its traded value in 2019 adds up to 4.5e+13',
    ],
    [{ 'shares.csv': lines('date,series,shares,float', '2019-01-31,AMXL,1e16,1') }, 'line 2, column shares'],
    [{ 'events.csv': lines('date,series,type,ratio', '2019-01-31,AMXL,split,1e7') }, 'line 2, column ratio'],
    [{ 'fx.csv': lines('date,rate', '2019-01-31,1e9') }, 'line 2, column rate'],
  ])('are refused (%#)', async (files, place) => {
    const message = await (await market()).refusal(files);
    expect(message).toContain(place);
    expect(message).toContain('too large to calculate with');
  });

  it('include shares times a stored price', async () => {
    const { load, refusal } = await market();
    await load(daily('2019-01-31,AMXL,1e6,1,'));
    expect(
      await refusal({ 'shares.csv': lines('date,series,shares,float', '2019-01-31,AMXL,1e13,1') }),
    ).toContain('are worth 1e+19');
  });
});

describe('a sheet with one far cell', () => {
  async function workbook(column: string, row: number) {
    const parts = unzipSync(
      await writeXlsx([
        ['date', 'rate'],
        ['2019-01-31', 19.5],
      ]).toBuffer(),
    );
    const far = `<row r="${row}"><c r="${column}${row}" t="str"><v>Fuente: Banxico</v></c></row></sheetData>`;
    const name = 'xl/worksheets/sheet1.xml';
    return {
      'fx.xlsx': zipSync({ ...parts, [name]: strToU8(strFromU8(parts[name]).replace('</sheetData>', far)) }),
    };
  }

  it('is read without the empty rows, or refused for the empty columns', async () => {
    const { load, refusal, rows } = newStore();
    // Filled out, this sheet would have 27 million cells.
    await load(await workbook('AA', 1_000_000));
    expect(await rows('fx')).toEqual(['2019-01-31,19.5,']);
    expect(await refusal(await workbook('XFD', 1000))).toContain('reaches to column XFD');
  });
});
