import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readHoldings } from '../../ingest/holdings.js';
import { latestTables, loadMarket } from '../../ledger/inputs/market-data.js';
import { FAR_AHEAD, LONG_AGO } from '../../methodology/dates.js';
import { folderWith } from '../support/cli.js';
import { lines, market } from './support.js';

const naftrac = (day: string, sector: string) =>
  lines(
    `,"${day}"`,
    'Ticker,Nombre,Clase de activo,Peso (%),Precio,Acciones,Sector,,ISIN',
    `AMXL,MOVIL L,Equity,60.00,15.00,"4,000.00",${sector},2667470,MX0000000001`,
    `WALMEX*,WALMART,Equity,39.00,50.00,780.00,${sector},BW1YVH8,MX0000000002`,
    'MXN,MXN CASH,Cash,0.90,100.00,900.00,Liquidez,-,-',
    'USD,USD CASH,Cash,0.10,"2,000.00",5.00,Liquidez,-,-',
  );

describe("NAFTRAC's holdings", () => {
  it('change nothing that a result has read of securities', async () => {
    const { load, store } = await market();
    const read = async () =>
      (await loadMarket(store)).digests.of('securities', { from: LONG_AGO, to: FAR_AHEAD });
    const before = await read();
    await load({ 'NAFTRAC.csv': naftrac('31-ene-2019', 'Primero') });
    expect(await read()).toBe(before);
    await load({ 'securities.csv': lines('series,issuer,type', 'AMXL,AMX,fibra') });
    expect(await read()).not.toBe(before);
  });

  it("describe each security as the latest file does, where the user's own row is silent", async () => {
    const { load, store } = await market();
    const own = {
      'securities.csv': lines('series,issuer,type,name,sector', 'AMXL,AMX,equity,América Móvil,Primero'),
    };
    await load({ 'NAFTRAC.csv': naftrac('31-ene-2019', 'Primero') });
    await load(own);
    expect((await load({ 'NAFTRAC.csv': naftrac('28-feb-2019', 'Segundo') })).warnings).toEqual([]);
    expect((await load(own)).changed).toBe(false);
    const { securities } = await latestTables(store, 'securities');
    expect(securities.filter(({ isin }) => isin)).toMatchObject([
      { series: 'AMXL', name: 'América Móvil', sector: 'Primero', isin: 'MX0000000001', sedol: '2667470' },
      { series: 'WALMEX*', name: 'WALMART', sector: 'Segundo', isin: 'MX0000000002', sedol: 'BW1YVH8' },
    ]);
  });
});

describe("a fund's holdings", () => {
  const pathOf = (text: string) => join(folderWith({ 'fund.csv': text }), 'fund.csv');

  it("are read in the store's spellings, and not stored", async () => {
    const { load, store } = await market();
    await load({ 'fx.csv': lines('date,rate', '2019-01-31,19') }, { aliases: { PEOLES: 'PE&OLES*' } });
    const file = lines('Emisora;Serie;Títulos', 'WALMEX;*;1.200.000', 'PEOLES;;300', 'MXN;;-1.500,25');
    expect(await readHoldings(store, pathOf(file))).toEqual({
      positions: [
        { series: 'WALMEX*', shares: '1200000' },
        { series: 'PE&OLES*', shares: '300' },
      ],
      cash: '-1500.25',
      warnings: [],
    });
    expect(await readHoldings(store, pathOf(naftrac('31-ene-2019', 'x')))).toEqual({
      positions: [
        { series: 'AMXL', shares: '4000' },
        { series: 'WALMEX*', shares: '780' },
      ],
      cash: '900',
      warnings: ['fund.csv: Passed over USD, as neither stocks nor pesos.'],
    });
    expect(store.data.lastNumber()).toBe(2);
  });

  it('are refused with each bad row', async () => {
    const file = lines('series,shares', 'AMXL,10', 'amxl.mx,5', 'AMXK,1', 'WALMEX,1.5', 'BABA,', 'MXN,abc');
    await expect(readHoldings((await market()).store, pathOf(file))).rejects.toThrow(
      /5 problems.*line 3.*also on line 2.*line 4.*Did you mean AMXL.*line 5.*whole.*line 6.*empty.*line 7.*not a number/s,
    );
  });
});
