import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { load as loadInto } from '../../ingest/load.js';
import { folderWith } from '../support/cli.js';
import { lines, market, newStore, SECURITIES } from './support.js';

const investing = (...days: string[]) =>
  lines(
    '\ufeff"Fecha","Cierre","Apertura","Máximo","Mínimo","Vol.","% var."',
    ...days.map((day) => `"${day}","61,000.25","1","1","1","9.95M","1.7%"`),
  );
const IRT = 'Datos históricos S&P_BMV IRT.csv';

// The layouts are those of real downloads; the figures are made up.
const DOWNLOADS = {
  'AMXL.MX.csv': lines(
    'Date,Open,High,Low,Close,Adj Close,Volume',
    '2019-01-30,1,1,1,15.25,12.1,1000',
    '2019-01-31,null,null,null,null,null,null',
  ),
  'Walmart.csv': lines(
    'Price,Open,High,Low,Close,Adj Close,Volume',
    `Ticker${',WALMEX.MX'.repeat(6)}`,
    'Date,,,,,,',
    '2019-01-30,1,1,1,50.5,40,200',
  ),
  '^MXX.csv': lines(
    ',Date,Open,High,Low,Close,Volume,Dividends,Stock Splits',
    '0,2019-01-30 00:00:00-06:00,1,1,1,43000.5,9,0.0,0.0',
  ),
  'NAFTRAC_300119.csv': lines(
    '\ufeff,"30-ene-2019"',
    '\u00a0',
    'Ticker,Nombre,Clase de activo,Peso (%),Precio,Acciones',
    '"AMXL","AMERICA MOVIL L","Equity","99.31","15.25","309,663.00"',
    '"LIVEPOLC.1","LIVERPOOL","Equity","0.58","120.00","1,000.00"',
    '"MXN","MXN CASH","Cash","0.11","100.00","46,624.00"',
    '\u00a0',
  ),
  [IRT]: investing('27.01.2019', '20.01.2019', '13.01.2019'),
  'README.txt': 'Not data.',
};

describe('downloads', () => {
  it('load as they are, before or after securities, but for the weekly file', async () => {
    const after = await market();
    const { warnings } = await after.load(DOWNLOADS);
    expect(await after.rows('daily')).toEqual([
      '2019-01-30,AMXL,15.25,1000,15250,0,0',
      '2019-01-30,WALMEX*,50.5,200,10100,0,0',
    ]);
    expect(await after.rows('official_levels')).toEqual(['2019-01-30,ipc,43000.5,pr,MXN']);
    expect(await after.rows('constituents')).toEqual([
      '2019-01-30,ipc,AMXL,0.9931,309663,15.25,AMERICA MOVIL L',
      '2019-01-30,ipc,LIVEPOLC-1,0.0058,1000,120,LIVERPOOL',
    ]);
    expect(warnings).toContainEqual(expect.stringContaining(`${IRT}: Left out: it holds weekly rows`));

    const before = newStore();
    expect((await before.load(DOWNLOADS)).warnings).toContainEqual(
      expect.stringContaining('No securities table'),
    );
    await before.load({ 'securities.csv': SECURITIES });
    expect([before.tables(), before.findings()]).toEqual([after.tables(), after.findings()]);
  });

  it('refuse the weekly file by itself, and take the daily one', async () => {
    const { store, load, rows } = newStore();
    const paths = [join(folderWith(DOWNLOADS), IRT)];
    await expect(loadInto(store, { paths, table: 'official_levels' })).rejects.toThrow(
      'weekly rows, not daily closes',
    );
    await load({ [IRT]: investing('31.01.2019') });
    expect(await rows('official_levels')).toEqual(['2019-01-31,ipc,61000.25,tr,MXN']);
  });

  it('need --series when nothing names one, and warn of a split already in the closes', async () => {
    const { load, refusal } = await market();
    const files = {
      'prices.csv': DOWNLOADS['AMXL.MX.csv'],
      'events.csv': lines('date,series,type,ratio', '2019-06-03,AMXL,split,2'),
    };
    expect(await refusal(files)).toContain('--series');
    expect((await load(files, { series: 'amxl' })).warnings).toContainEqual(
      expect.stringContaining('Yahoo closes are split-adjusted'),
    );
  });
});

describe('a series that securities lacks', () => {
  const { 'NAFTRAC_300119.csv': holdings } = DOWNLOADS;
  const prices = { 'LIVEPOLC-1.MX.csv': DOWNLOADS['AMXL.MX.csv'] };
  const daily = (series: string) => ({
    'daily.csv': lines('date,series,close,volume', `2019-01-29,${series},15,1`),
  });

  it("is assumed with the holdings' spelling and name, in any order of loading", async () => {
    const [together, apart] = [newStore(), newStore()];
    const { warnings } = await together.load({ ...prices, 'NAFTRAC.csv': holdings });
    expect(warnings.filter((text) => text.includes('securities is missing'))).toHaveLength(1);
    expect(await together.rows('securities')).toEqual([
      'AMXL,AMXL,equity,AMERICA MOVIL L,MX,MXN,,,,,true',
      'LIVEPOLC.1,LIVEPOLC.1,equity,LIVERPOOL,MX,MXN,,,,,true',
    ]);
    await apart.load(prices);
    await apart.load({ 'NAFTRAC.csv': holdings });
    expect(apart.tables()).toEqual(together.tables());
    expect((await apart.load(prices)).changed).toBe(false);
  });

  it('takes ordinary tables until a real one gives every row its spelling', async () => {
    const { load, refusal, rows } = newStore();
    await load(daily('WALMEX*'));
    expect(await refusal(daily('<b>AMXL</b>'))).toContain('line 2, column series');
    await load({ 'NAFTRAC.csv': holdings });
    await load({
      'shares.csv': lines('date,series,shares,float', '2019-01-29,LIVEPOLC-1,5,1'),
      'sustainability.csv': lines('date,issuer,score', '2019-01-29,AMXL,7'),
    });
    await load({ 'securities.csv': SECURITIES }, { replace: true });
    expect((await rows('securities')).join()).not.toContain('true');
    expect([await rows('shares'), await rows('sustainability')]).toEqual([
      ['2019-01-29,LIVEPOLC-1,5,1'],
      ['2019-01-29,AMX,7'],
    ]);
    expect(await refusal(daily('AMXK'))).toContain('is not in securities. Did you mean AMXL?');
  });

  it('is added beside a real table, and outlives its reload', async () => {
    const { load, rows } = await market();
    const { warnings } = await load({ 'NUEVA.MX.csv': DOWNLOADS['AMXL.MX.csv'] });
    expect(warnings).toContainEqual(expect.stringMatching(/missing from securities.*NUEVA/));
    expect(await load({ 'securities.csv': SECURITIES })).toMatchObject({ changed: false, warnings: [] });
    expect(await rows('securities')).toContain('NUEVA,NUEVA,equity,,MX,MXN,,,,,true');
  });

  it('brings no advice to replace the series that a later download leaves out', async () => {
    const { load } = await market();
    const file = DOWNLOADS['AMXL.MX.csv'];
    await load({ 'AMXL.MX.csv': file, 'WALMEX.MX.csv': file });
    expect((await load({ 'AMXL.MX.csv': file, 'BABA.csv': file })).warnings.join()).not.toContain(
      '--replace',
    );
  });
});
