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

describe('ids and statuses', () => {
  const header = 'date,time,series,price,volume,folio,status';

  it('leave out a cancelled trade, also where a second row in another file cancels it', async () => {
    const { load, rows } = await market();
    await load({
      'trades-a.csv': lines(
        header,
        '2019-01-31,09:00:00,AMXL,10,100,1,OK',
        '2019-01-31,10:00:00,AMXL,20,100,2,',
        '2019-01-31,11:00:00,AMXL,30,100,3,Cancelada',
      ),
      'trades-b.csv': lines(header, '2019-01-31,12:00:00,amxl,,-100,2,CANCELLED'),
    });
    expect(await rows('trades')).toEqual(['2019-01-31,AMXL,10,100,1000,0,0']);
  });

  it('count a repeated id once, within its day and series', async () => {
    const { load, rows } = await market();
    const trade = (day: string, series: string, id: string) =>
      `2019-01-${day},09:00:00,${series},10,100,${id},ok`;
    const { warnings } = await load({
      'trades-a.csv': lines(
        header,
        trade('30', 'AMXL', '7'),
        trade('30', 'AMXL', '7'),
        trade('31', 'AMXL', '7'),
        trade('31', 'BABA', '7'),
      ),
      'trades-b.csv': lines(
        header,
        trade('30', 'AMXL.MX', '7'),
        trade('30', 'AMXL', 'N/D'),
        trade('30', 'AMXL', 'N/D'),
        trade('31', 'AMXL', '8'),
      ),
    });
    expect(await rows('trades')).toEqual([
      '2019-01-30,AMXL,10,300,3000,0,0',
      '2019-01-31,AMXL,10,200,2000,0,0',
      '2019-01-31,BABA,10,100,1000,0,0',
    ]);
    expect(warnings).toContain('trades: 2 rows repeated an id, and counted once.');
  });

  it('refuse one id with two prices, and a status that could mean either', async () => {
    const { refusal } = await market();
    const first = '2019-01-31,09:00:00,AMXL,10,100,7,ok';
    expect(await refusal({ 'trades.csv': lines(header, first, first.replace(',10,', ',11,')) })).toContain(
      'line 3, column folio, value "7": is also the id of line 2, whose price is 10 and not 11',
    );
    expect(await refusal({ 'trades.csv': lines(header, first.replace('ok', 'C')) })).toContain(
      'value "C": is not one of ok, cancelled',
    );
  });

  it('tell of a cancellation that comes after its day was stored', async () => {
    const { load } = await market();
    await load({ 'trades.csv': lines(header, '2019-01-31,09:00:00,AMXL,10,100,7,ok') });
    const { warnings } = await load({
      'trades.csv': lines(header, '2019-01-31,09:00:00,AMXL,10,100,7,cancelled'),
    });
    expect(warnings).toContainEqual(
      expect.stringContaining('AMXL 2019-01-31, whose stored totals still stand'),
    );
  });
});

describe('the close of the last 20 minutes', () => {
  // (10 x 100 + 11 x 200) / 300. The trades just before and after the period do not count.
  const session = (day: string, hour: number, zone = '') => [
    `${day},${hour - 1}:39:59${zone},AMXL,9,100,0`,
    `${day},${hour - 1}:40:00${zone},AMXL,10,100,0`,
    `${day},${hour}:00:00${zone},AMXL,11,200,0`,
    `${day},${hour}:05:00${zone},AMXL,12,100,0`,
  ];

  it.each([
    ['in winter', '2019-01-31', 15, ''],
    ['while only New York is on summer time', '2019-03-20', 14, ''],
    ['while both are', '2019-07-01', 15, ''],
    ['while both are, in UTC', '2019-07-01', 20, 'Z'],
    ['since Mexico gave up summer time', '2024-07-01', 14, ''],
    ['on a day that traded past its expected end', '2024-07-01', 15, ''],
  ])('follows the session %s', async (_, day, hour, zone) => {
    const { load, rows } = await market();
    const [first, second, ...rest] = session(day, hour, zone);
    await load(
      { 'trades-a.csv': lines(HEADER, first, second), 'trades-b.csv': lines(HEADER, ...rest) },
      { close: 'vwap20' },
    );
    expect(await rows('trades')).toEqual([`${day},AMXL,10.66666667,500,5300,0,0,vwap20`]);
  });

  it('keeps the last trade of an ADR, and of a series that did not trade then', async () => {
    const { load, rows } = await market();
    const trades = ['13:45:00,AMXL,10', '13:50:00,AMXL,12', '14:45:00,BABA,10', '14:50:00,BABA,12'];
    await load(
      { 'trades.csv': lines(HEADER, ...trades.map((trade) => `2019-01-31,${trade},1,0`)) },
      { close: 'vwap20' },
    );
    expect(await rows('trades')).toEqual(['2019-01-31,AMXL,12,2,22,0,0', '2019-01-31,BABA,12,2,22,0,0']);
  });
});

describe('a file of more than a megabyte', () => {
  const ROWS = 40_000;
  // 39,999 trades of 1,000 at 1,200.5, and the last of 10 at 1,100.25.
  const totals = (day: string) => [`${day},AMXL,1100.25,39999010,48018810502.5,0,0`];

  it('closes on its last row when it has no times', async () => {
    const { load, rows } = await market();
    const trades = Array(ROWS - 1).fill('2019-01-31,AMXL,1200.5,1000');
    await load({ 'trades.csv': lines('date,series,price,volume', ...trades, '2019-01-31,AMXL,1100.25,10') });
    expect(await rows('trades')).toEqual(totals('2019-01-31'));
  });

  it('loses no row to a cell that spans many lines', async () => {
    const { load, rows } = await market();
    const half = Array(ROWS / 2 - 1).fill('2019-01-31,AMXL,1200.5,1000,');
    const spanning = `2019-01-31,AMXL,1200.5,1000,"${'\n2019-01-31,AMXL,1,1,x'.repeat(100)}"`;
    await load({
      'trades.csv': lines(
        'date,series,price,volume,note',
        ...half,
        spanning,
        ...half,
        '2019-01-31,AMXL,1100.25,10,',
      ),
    });
    expect(await rows('trades')).toEqual(totals('2019-01-31'));
  });

  it.each([
    [',', '"1,200.50","1,000"', '"1,100.25",10', '"12,00.50",10'],
    [';', '1.200,50;1.000', '1.100,25;10', '12.00,50;10'],
  ])(
    'is read with separators, day-first dates and a footer, and still checked (%s)',
    async (delimiter, usual, last, bad) => {
      const { load, refusal, rows } = await market();
      const row = (time: string, figures: string, day = '31/01/2019') =>
        [day, time, 'AMXL', figures].join(delimiter);
      const file = (end: string) => ({
        'trades.csv': lines(
          ['date', 'time', 'series', 'price', 'volume'].join(delimiter),
          ...Array(ROWS - 1).fill(row('09:00:00', usual)),
          end,
          '',
          'Fuente: BMV',
        ),
      });
      const { warnings } = await load(file(row('10:00:00', last)));
      expect([await rows('trades'), warnings]).toEqual([
        totals('2019-01-31'),
        ['trades.csv: Passed over the footer: "Fuente: BMV".'],
      ]);
      expect(await refusal(file(row('10:00:00', bad)))).toContain('line 40001, column price');
      expect(await refusal(file(row('10:00:00', last, '31/02/2019')))).toContain('line 40001, column date');
    },
  );
});
