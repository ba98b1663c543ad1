import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { lines, market } from './support.js';

const HEADER = 'date,time,series,price,volume,cross';
const MORNING = ['2019-01-31,09:00:00,AMXL,14.10,100,false', '2019-01-31,10:00:00,AMXL,14.30,200,true'];
const AFTERNOON = ['2019-01-31,14:59:00,AMXL,14.20,300,false'];
// 1410 + 2860 + 4260
const WHOLE_DAY = ['2019-01-31,AMXL,14.2,600,8530,200,2860'];

describe('trades', () => {
  it('adds up a day that is split over files', async () => {
    const { load, rows } = await market();
    const { warnings } = await load({
      'trades-a.csv': lines(HEADER, ...AFTERNOON),
      'trades-b.csv': lines(HEADER, ...MORNING),
    });
    expect([await rows('trades'), warnings]).toEqual([WHOLE_DAY, []]);
  });

  it('counts a second copy of a file once, but two equal trades twice', async () => {
    const { load, rows } = await market();
    const file = lines(HEADER, ...MORNING, ...AFTERNOON);
    const { warnings } = await load({ 'trades.csv': file, 'trades (1).csv.gz': gzipSync(file) });
    expect([await rows('trades'), warnings]).toEqual([WHOLE_DAY, [expect.stringContaining('counted once')]]);
    await load({ 'trades.csv': lines(HEADER, ...AFTERNOON, ...AFTERNOON) });
    expect(await rows('trades')).toEqual(['2019-01-31,AMXL,14.2,600,8520,0,0']);
  });

  it('warns of files that overlap in time', async () => {
    const { load } = await market();
    const { warnings } = await load({
      'trades-a.csv': lines(HEADER, ...MORNING),
      'trades-b.csv': lines(HEADER, ...MORNING, ...AFTERNOON),
    });
    expect(warnings).toEqual([expect.stringContaining('over the same hours')]);
  });

  it.each([
    [
      'a twelve-hour clock',
      'Fecha;Hora;Emisora;Serie;Precio;Volumen;Comprador;Vendedor',
      '31/01/2019;02:59 p. m.;AMX;L;14,2;300;N/D;N/D',
      '31/01/2019;09:00 a. m.;AMX;L;14,1;100;GBM;ACTIN',
      '31/01/2019;10:00 a. m.;AMX;L;14,3;200;GBM;gbm',
    ],
    [
      'timestamps',
      'date,series,price,volume,cross',
      '2019-01-31 14:59:00,AMXL,14.2,300,no',
      '2019-01-31 09:00:00,amxl,14.1,100,',
      '2019-01-31 10:00:00,AMXL,14.3,200,sí',
    ],
    [
      'an empty time column',
      HEADER,
      '2019-01-31,,AMXL,14.3,200,1',
      '2019-01-31,,AMXL,14.1,100,0',
      '2019-01-31,,AMXL,14.2,300,0',
    ],
    [
      'offsets',
      'date,series,price,volume,cross',
      '2019-01-31T14:59:00-06:00,AMXL,14.2,300,0',
      '2019-01-31T15:00:00Z,AMXL,14.1,100,0',
      '2019-01-31T16:00:00Z,AMXL,14.3,200,1',
    ],
    [
      'no time, so that the last row closes',
      'date,series,price,volume,cross',
      '2019-01-31,AMXL,14.3,200,1',
      '2019-01-31,AMXL,14.1,100,0',
      '2019-01-31,AMXL,14.2,300,0',
    ],
  ])('reads %s', async (_, ...file) => {
    const { load, rows } = await market();
    await load({ 'trades.csv': lines(...file) });
    expect(await rows('trades')).toEqual(WHOLE_DAY);
  });

  it('matches exact arithmetic in any row order, with ties going to the higher price', async () => {
    const trade = fc.record({
      minute: fc.integer({ min: 10, max: 12 }),
      cents: fc.bigInt(1n, 3_000_000n),
      volume: fc.bigInt(1n, 3_000_000n),
      cross: fc.boolean(),
    });
    const pesos = (cents: bigint) =>
      `${cents / 100n}.${String(cents % 100n).padStart(2, '0')}`.replace(/\.?0?0$/, '');
    const { load, rows } = await market();
    for (const trades of fc.sample(fc.array(trade, { minLength: 30, maxLength: 40 }), {
      seed: 6,
      numRuns: 3,
    })) {
      const file = trades.map(
        (t) => `2019-01-31,14:${t.minute}:00,AMXL,${pesos(t.cents)},${t.volume},${t.cross}`,
      );
      const totals = (some: typeof trades) =>
        `${some.reduce((sum, t) => sum + t.volume, 0n)},${pesos(some.reduce((sum, t) => sum + t.volume * t.cents, 0n))}`;
      const last = trades.toSorted((a, b) => b.minute - a.minute || Number(b.cents - a.cents))[0];
      await load({ 'trades.csv': lines(HEADER, ...file) });
      expect(await rows('trades')).toEqual([
        `2019-01-31,AMXL,${pesos(last.cents)},${totals(trades)},${totals(trades.filter((t) => t.cross))}`,
      ]);
      expect((await load({ 'trades.csv': lines(HEADER, ...file.reverse()) })).changed).toBe(false);
    }
  });
});
