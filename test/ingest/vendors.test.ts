// The layouts are those of real downloads; the figures are made up.
import { readFileSync } from 'node:fs';
import { strToU8, zipSync } from 'fflate';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { lines, market, newStore } from './support.js';

describe('yfinance', () => {
  const CLOSES = [
    '2021-03-01,AMXL,20,1000,20000,0,0',
    '2021-03-02,AMXL,21,100,2100,0,0',
    '2021-03-01,WALMEX*,60,50,3000,0,0',
  ];

  it.each([
    [
      'by field',
      'Price,Close,Close,Close,Volume,Volume,Volume',
      'Ticker,AMXL.MX,WALMEX.MX,^MXX,AMXL.MX,WALMEX.MX,^MXX',
      'Date,,,,,,',
      '2021-03-01,20,60,44000.5,1000,50.0,0',
      '2021-03-02,21,,,100,,',
    ],
    [
      'by ticker',
      'Ticker,AMXL.MX,AMXL.MX,WALMEX.MX,WALMEX.MX,^MXX,^MXX',
      'Price,Close,Volume,Close,Volume,Close,Volume',
      'Date,,,,,,',
      '2021-03-01,20,1000,60,50,44000.5,0',
      '2021-03-02,21,100,,,,',
    ],
    [
      'with merged labels and no corner',
      ',Close,,,Volume,,',
      ',AMXL.MX,WALMEX.MX,^MXX,AMXL.MX,WALMEX.MX,^MXX',
      'Date,,,,,,',
      '2021-03-01,20,60,44000.5,1000,50,0',
      '2021-03-02,21,,,100,,',
    ],
  ])('gives several tickers %s', async (_, ...file) => {
    const { load, rows } = await market();
    await load({ 'prices.csv': lines(...file) });
    expect([await rows('daily'), await rows('official_levels')]).toEqual([
      CLOSES,
      ['2021-03-01,ipc,44000.5,pr,MXN'],
    ]);
  });

  it('is stored as traded where it lists its splits', async () => {
    const { load, rows } = await market();
    const { warnings } = await load({
      'AMXL.MX.csv': lines(
        'Date,Open,High,Low,Close,Adj Close,Volume,Dividends,Stock Splits',
        '2021-03-01,1,1,1,10,9,600,0.5,0.0',
        '2021-03-02,1,1,1,10.5,9,300,0.25,2.0',
        '2021-03-03,1,1,1,11,9,100,0.0,3.0',
      ),
    });
    // The first day comes before a 2-for-1 and a 3-for-1, the second before the 3-for-1 alone.
    expect(await rows('daily')).toEqual([
      '2021-03-01,AMXL,60,100,6000,0,0',
      '2021-03-02,AMXL,31.5,100,3150,0,0',
      '2021-03-03,AMXL,11,100,1100,0,0',
    ]);
    expect(await rows('events')).toEqual([
      '2021-03-01,AMXL,dividend,3,,,,,false',
      '2021-03-02,AMXL,dividend,0.75,,,,,false',
      '2021-03-02,AMXL,split,,2,,,,false',
      '2021-03-03,AMXL,split,,3,,,,false',
    ]);
    expect(warnings.join()).not.toContain('count twice');
  });
});

describe('a wide table of closes', () => {
  const wide = lines(
    ',Date,AMXL.MX,WALMEX.MX,MXN=X,EURMXN=X',
    '0,2021-03-01,20.0,60.0,20.5,24',
    '1,2021-03-02,20.2,,20.6,24',
  );

  it('gives closes of unknown volume and rates, and keeps a stored volume', async () => {
    const { load, rows } = await market();
    await load({ 'daily.csv': lines('date,series,close,volume', '2021-03-01,WALMEX*,59,10') });
    const { warnings } = await load({ 'closes.csv': wide });
    expect(await rows('daily')).toEqual([
      '2021-03-01,AMXL,20,,,0,0',
      '2021-03-02,AMXL,20.2,,,0,0',
      '2021-03-01,WALMEX*,60,10,590,0,0',
    ]);
    expect(await rows('fx')).toEqual(['2021-03-01,20.5,', '2021-03-02,20.6,']);
    expect(warnings.join()).toMatch(/Passed over EURMXN=X.*without a volume/);
  });

  it('names the one bad cell, and is not taken for closes under another name', async () => {
    const { refusal } = await market();
    expect(await refusal({ 'closes.csv': wide.replace('60.0', '-1') })).toMatch(
      /1 problem:\n.*line 2, column close, value "-1"/,
    );
    expect(await refusal({ 'volumes.csv': wide })).toContain('--table');
  });
});

describe('Investing.com', () => {
  const SPANISH = '"Fecha","Último","Apertura","Máximo","Mínimo","Vol.","% var."';
  const ENGLISH = '"Date","Price","Open","High","Low","Vol.","Change %"';
  const history = (header: string, ...rows: string[][]) =>
    lines(header, ...rows.map(([day, close, volume]) => `"${day}","${close}","1","1","1","${volume}","0%"`));

  it.each([
    [
      'Datos históricos de América Móvil (AMXL).csv',
      history(
        SPANISH,
        ['03.03.2021', '20,400', '1,25M'],
        ['02.03.2021', '20,200', '618,33K'],
        ['01.03.2021', '20,000', ''],
      ),
    ],
    [
      'AMXL Historical Data.csv',
      history(
        ENGLISH,
        ['03/03/2021', '20.400', '1.25M'],
        ['03/02/2021', '20.200', '618.33K'],
        ['03/01/2021', '20.000', '-'],
      ),
    ],
  ])('reads %s', async (name, file) => {
    const { load, rows } = await market();
    expect((await load({ [name]: file })).warnings[0]).toContain('rounded');
    expect(await rows('daily')).toEqual([
      '2021-03-01,AMXL,20,,,0,0',
      '2021-03-02,AMXL,20.2,618330,12490266,0,0',
      '2021-03-03,AMXL,20.4,1250000,25500000,0,0',
    ]);
  });

  it('does not let 1.25M vouch for the decimals of a file that was saved again', async () => {
    const file = lines('Fecha;Cierre;Máximo;Mínimo;Vol.', '17.03.2021;20,400;1;1;1.25M');
    expect(await newStore().refusal({ 'AMXL.csv': file })).toContain('--decimal');
  });

  it('reads pesos per dollar and no other pair', async () => {
    const { load, rows } = newStore();
    const { warnings } = await load({
      'Datos históricos USD_MXN.csv': history(SPANISH, ['02.03.2021', '20,6125', '']),
      'EUR_MXN Historical Data.csv': history(ENGLISH, ['03/17/2021', '24.5', '']),
    });
    expect([await rows('fx'), warnings]).toEqual([
      ['2021-03-02,20.6125,'],
      [expect.stringContaining('Left out: it holds EURMXN')],
    ]);
  });

  it.each(['.', '/'])('refuses months written with "%s", in either date order', async (mark) => {
    const months = ['03', '02', '01'].map((month) => [['01', month, '2022'].join(mark), '50000.25', '']);
    for (const dateOrder of ['dmy', 'mdy'] as const) {
      const message = await newStore().refusal(
        { 'Datos históricos S&P_BMV IPC.csv': history(SPANISH, ...months) },
        { dateOrder },
      );
      expect(message).toContain('holds monthly rows');
    }
  });
});

describe('Banco de México', () => {
  const grid = [
    ['Banco de México'],
    ['Título', 'Tipo de cambio', 'TIIE a 28 días', 'Tipo de cambio'],
    ['Periodo disponible', '12/11/1991 - 18/03/2021', '23/03/1995 - 18/03/2021', '14/11/1991 - 18/03/2021'],
    ['Cifra', 'Tipo de Cambio', 'Porcentajes', 'Tipo de Cambio'],
    ['Fecha', 'SF43718', 'SF43783', 'SF60653'],
    ['01/03/2021', 'N/E', '4.2855', '20.9'],
    ['02/03/2021', '20.6125', 'N/E', '20.8'],
  ];
  const series = [1, 2, 3].map((at) => ({
    idSerie: grid[4][at],
    datos: grid.slice(5).map((row) => ({ fecha: row[0], dato: row[at] })),
  }));

  it.each([
    ['Consulta.csv', async () => iconv.encode(lines(...grid.map((row) => row.join())), 'latin1')],
    ['Consulta.xlsx', () => writeXlsx(grid).toBuffer()],
    ['datos.json', async () => JSON.stringify({ bmx: { series } }, null, 1)],
  ])('gives the FIX and the TIIE from %s', async (name, content) => {
    const { load, rows } = newStore();
    expect((await load({ [name]: await content() })).warnings).toContain(
      `${name}: Series not used: SF60653.`,
    );
    expect([await rows('fx'), await rows('rates')]).toEqual([
      ['2021-03-02,20.6125,20.6125'],
      ['2021-03-01,0.042855'],
    ]);
  });
});

describe("S&P's constituent files", () => {
  const file = (count: number) =>
    lines(
      'INDEX NAME,INDEX CODE,EFFECTIVE DATE,COMPANY,TICKER,CURRENCY CODE,LOCAL PRICE,SHARES OUTSTANDING,IWF,INDEX SHARES,INDEX WEIGHT',
      'S&P/BMV IPC,X,20261027,Walmex,WALMEX *,MXN,20,600,0.5,300,0.6',
      'S&P/BMV IPC,X,20261027,Nueva,NUEVA B,MXN,100,100,0.4,40,0.4',
      `LINE COUNT:,${count}`,
    ).replaceAll(',', '\t');

  it('give members and shares at the close, and not at the next open', async () => {
    const { load, refusal, rows } = await market();
    await load({ '20261027_X_CLS.SDC': file(2), '20261027_X_ADJ.SDC': file(2).replace('300', '900') });
    expect(await rows('constituents')).toEqual([
      '2026-10-27,ipc,NUEVAB,0.4,40,100,Nueva',
      '2026-10-27,ipc,WALMEX*,0.6,300,20,Walmex',
    ]);
    expect(await rows('shares')).toEqual(['2026-10-27,NUEVAB,100,0.4', '2026-10-27,WALMEX*,600,0.5']);
    expect(await refusal({ '20261027_X_CLS.SDC': file(3) })).toContain('its last line counts 3');
  });
});

describe('holdings without a title', () => {
  it('take their date from the column that --column names', async () => {
    const { load, rows } = await market();
    const file = lines(
      'Ticker,Clase de activo,Peso (%),Mes',
      'AMXL,Equity,99.00,2021-01-21',
      'MXN,Cash,1.00,2021-01-21',
    );
    await load({ 'NAFTRAC.csv': file }, { columns: { date: 'Mes' } });
    expect(await rows('constituents')).toEqual(['2021-01-21,ipc,AMXL,0.99,']);
  });
});

describe('other forms', () => {
  const fx = lines('date,rate', '2021-03-16,20.1');
  const records = [{ fecha: '2021-03-16', tipo_cambio: 20.1 }];

  it.each([
    ['fx.json', JSON.stringify(records, null, 2)],
    ['fx-wrapped.json', JSON.stringify({ total: 1, data: records })],
    ['fx-rows.json', '[["date", "rate"], ["2021-03-16", 20.1]]'],
    ['fx-from-r.tsv', lines('"date"\t"rate"', '"1"\t2021-03-16\t20.1')],
    [
      'download.zip',
      zipSync({ 'a/fx.csv': strToU8(fx), 'README.txt': strToU8('No.'), '__MACOSX/fx.csv': strToU8('x') }),
    ],
    ['fx.zip', zipSync({ '2021.csv': strToU8(fx) })],
    // Python wrote it to a pipe, so its sizes follow the data, and with every figure in 64 bits.
    ['streamed.zip', readFileSync(new URL('../fixtures/ingest/fx-streamed-zip64.zip', import.meta.url))],
  ])('load %s', async (name, content) => {
    const { load, rows } = newStore();
    await load({ [name]: content, 'settings.json': '{"theme": "dark"}' });
    expect(await rows('fx')).toEqual(['2021-03-16,20.1,']);
  });

  const stored = Buffer.from(zipSync({ 'fx.csv': strToU8(fx) }, { level: 0 }));
  it.each([
    ['fx.csv.bz2', 'BZh91AY&SY', 'packed with bzip2'],
    ['fx.xls', '<table border="1"><tr><th>date</th></tr></table>', 'HTML'],
    ['fx.ods', zipSync({ 'content.xml': strToU8('<a/>') }), 'OpenDocument'],
    ['fx.json', '[{"date": "2021-03-16", "rate": 20.1}', 'is not valid JSON'],
    [
      'fx-altered.zip',
      Buffer.from(stored.toString('latin1').replace('20.1', '29.1'), 'latin1'),
      'fails its checksum',
    ],
    ['fx-short.zip', stored.subarray(0, -10), 'cut short'],
    ['fx-escape.zip', zipSync({ '../fx.csv': strToU8(fx) }), 'invalid relative path'],
  ])('name the cause for %s', async (name, content, cause) => {
    expect(await newStore().refusal({ [name]: content })).toContain(cause);
  });

  it.each([
    ['far more than its size', 24, 1_000_000_000, '200 times its size'],
    ['less than it holds', 24, 5, 'fx.csv is larger than it declares'],
    ['a password', 8, 1, 'with a password'],
  ])('refuse an archive that declares %s', async (_, at, figure, cause) => {
    const archive = Buffer.from(zipSync({ 'fx.csv': strToU8(fx) }));
    archive.writeUInt32LE(figure, archive.indexOf('PK\x01\x02') + at);
    expect(await newStore().refusal({ 'fx.zip': archive })).toContain(cause);
  });

  it('name merged cells as the cause of an empty one', async () => {
    const workbook = await writeXlsx([
      ['series', 'from'],
      [{ value: 'AMXL', rowSpan: 2 }, '2019-01-02'],
      [null, '2019-02-01'],
    ]).toBuffer();
    expect(await (await market()).refusal({ 'suspensions.xlsx': workbook })).toContain(
      'merged cells (A2:A3)',
    );
  });
});
