import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tableFromIPC, util } from 'apache-arrow';
import { strFromU8, unzipSync } from 'fflate';
import { beforeAll, describe, expect, test } from 'vitest';
import { exportTable } from '../../analysis/export/export.js';
import { encodeTable } from '../../analysis/export/formats.js';
import { tradeList } from '../../analysis/trade-list.js';
import { recordsOf } from '../../analysis/typed-table.js';
import { destinationOf } from '../../cli/answers/tables.js';
import { parsePesos } from '../../cli/options.js';
import { Published } from '../../ledger/reading/published.js';
import { worded } from '../../notices/words.js';
import { Database, quotePath } from '../../store/duckdb/database.js';
import { bySeries, FORMULA, MARKET, publishedMarket } from '../support/analyst-market.js';
import { bmv, tempFolder } from '../support/cli.js';
import { tablesOf } from '../support/market.js';

/** In billions on 17 June: the March basket of 800, with BIG* up 20, A01 down 2.4, A02 down 6 and A08's 60 gone. */
const LIVE = 751.6;
/** June's FMC besides BIG*, which shares the 75% that its cap leaves. */
const OTHERS = 354.4;

let market;
const exported = async (kind, options = {}) =>
  recordsOf((await exportTable(market, kind, ['ipc'], options)).answer);

beforeAll(async () => {
  market = await publishedMarket();
});

describe('the trade list', () => {
  test('takes a fund from the live basket to the pending one, in whole shares', async () => {
    const list = await tradeList(market, 'ipc', '1000000000');
    expect(list).toMatchObject({ review: '2019-06', date: '2019-06-17', liquidityMonth: '2019-05' });
    const trades = bySeries(list.trades);
    const sold = Math.round((1e9 * 220) / LIVE / 110) - Math.round((1e9 * 0.25) / 110);
    expect(trades['BIG*']).toMatchObject({
      side: 'sell',
      shares: String(sold),
      pesos: `${sold * 110}.000000000000`,
    });
    const bought = Math.round((1e9 * 0.75 * 11) / OTHERS / 100) - Math.round((1e9 * 16.5) / LIVE / 100);
    expect(trades.SLOW).toMatchObject({
      side: 'buy',
      shares: String(bought),
      daysOfMdtv: ((bought * 100) / 10e6).toFixed(12),
    });
    // Rounding leaves at most one share of each of the 12 members.
    expect(Math.abs(list.buys - list.sells)).toBeLessThan(12 * 110);
    expect(worded(list.warnings)).toContain('A05 has a split on 2019-06-18, which these figures precede.');
  });

  test("buys an index's first basket from cash", async () => {
    const list = await tradeList(market, 'ipc', '8000000', { review: '2019-03' });
    expect(list.trades[0]).toMatchObject({ series: 'BIG*', side: 'buy', shares: '20000', change: 'added' });
    expect([list.buys, list.sells]).toEqual(['8000000.000000000000', '0.000000000000']);
  });

  test('refuses a day that has no pro-forma basket or no close', async () => {
    await expect(tradeList(market, 'ipc', '1', { date: '2019-05-15' })).rejects.toThrow(
      'No review of ipc is pending',
    );
    await expect(tradeList(market, 'ipc', '1', { review: '2019-06', date: '2019-06-11' })).rejects.toThrow(
      'price date',
    );
    await expect(tradeList(market, 'ipc', '1', { date: '2019-06-19' })).rejects.toThrow(
      'no close on 2019-06-19',
    );
  });

  test('reads a size as people write it, unless it could mean two', () => {
    expect(['500m', '500,000,000', '0.5bn', '5e8'].map((text) => Number(parsePesos(text)))).toEqual(
      Array(4).fill(5e8),
    );
    for (const text of ['1,5bn', '500.000.000', '0', '-5', ''])
      expect(() => parsePesos(text)).toThrow('Write pesos');
  });
});

describe('the exported tables', () => {
  test('pro-forma and closing baskets are those of the last close', async () => {
    const [proForma, closing] = [bySeries(await exported('pro-forma')), bySeries(await exported('closing'))];
    expect(proForma['BIG*']).toMatchObject({
      date: '2019-06-17',
      effectiveDate: '2019-06-21',
      weight: '0.250000000000',
    });
    expect(closing['BIG*']).toMatchObject({
      weight: (220 / LIVE).toFixed(12),
      indexShares: '2000000000.000000000000',
    });
    expect(Number(closing['BIG*'].divisor)).toBeCloseTo((LIVE * 1e9) / 102.2, 3);
  });

  test.each(['closing', 'opening', 'pro-forma'])(
    '%s rows have the count and IWF behind them',
    async (kind) => {
      const rows = await exported(kind);
      const last = ['isin', 'sedol', 'name', 'sector', 'shares', 'iwf', 'carried'];
      expect(Object.keys(rows[0]).slice(-7)).toEqual(last);
      expect(rows.length).toBeGreaterThan(5);
      for (const { series, indexShares, shares, iwf, awf } of rows)
        expect((Number(shares) * Number(iwf) * Number(awf)) / Number(indexShares), series).toBeCloseTo(1, 8);
    },
  );

  test('an opening basket is at the adjusted previous closes', async () => {
    const opening = bySeries(await exported('opening', { date: '2019-04-10' }));
    expect(opening.A02.price).toBe('90.000000000000');
    expect(opening.A03).toMatchObject({ price: '50.000000000000', indexShares: '1200000000.000000000000' });
  });

  test("upcoming events are the members' and the pending review", async () => {
    const events = await exported('events');
    expect(events.map(({ date, series, type }) => [date, series, type])).toEqual([
      ['2019-06-18', 'A05', 'split'],
      ['2019-06-24', null, 'reweight'],
      ['2019-06-25', 'A06', 'dividend'],
    ]);
    expect(events[2].amount).toBe('1.250000000000');
  });

  test('levels come in either currency, and an option that does not apply is refused', async () => {
    const [level, ...more] = await exported('levels', {
      from: '2019-04-02',
      to: '2019-04-02',
      currency: 'USD',
    });
    expect([level.pr, more]).toEqual(['81.760000000000', []]); // 102.2 x 20 / 25
    await expect(exported('closing', { review: '2019-03' })).rejects.toThrow('takes no "review"');
  });
});

describe('the formats', () => {
  // More digits than a double holds.
  const FIGURE = '-123456789012345678.000000000001';
  const table = {
    columns: [
      { name: 'series', type: 'VARCHAR' },
      { name: 'date', type: 'DATE' },
      { name: 'figure', type: 'DECIMAL(38,12)' },
    ],
    rows: [
      [FORMULA, '2019-03-15', FIGURE],
      ['PE&OLES*', null, null],
    ],
    marks: [{ suspect: true }, {}],
  };

  test('CSV keeps the digits and disarms a formula', async () => {
    expect(await encodeTable(table, 'csv')).toBe(
      `series,date,figure\n'=2+2,2019-03-15,${FIGURE}\nPE&OLES*,,\n`,
    );
  });

  test('Parquet has real decimals', async () => {
    const out = join(tempFolder(), "it's [here].parquet");
    await destinationOf({ out })(table);
    const rows = await Database.with((db) =>
      db.rows(`SELECT *, typeof(figure) AS type FROM read_parquet(${quotePath(out)})`),
    );
    expect(rows[0]).toEqual({
      series: FORMULA,
      date: '2019-03-15',
      figure: FIGURE,
      suspect: true,
      held: false,
      stale: false,
      type: 'DECIMAL(38,12)',
    });
  });

  test('Arrow has real decimals, also with no rows', async () => {
    const read = tableFromIPC(await encodeTable(table, 'arrow'));
    expect(read.schema.fields[2].type).toMatchObject({ precision: 38, scale: 12, bitWidth: 128 });
    expect(util.bigNumToString(read.get(0).figure)).toBe(FIGURE.replace('.', ''));
    expect([read.get(0).date, read.get(1).figure]).toEqual([Date.UTC(2019, 2, 15), null]);
    expect(tableFromIPC(await encodeTable({ ...table, rows: [] }, 'arrow')).schema.names).toEqual([
      'series',
      'date',
      'figure',
      'suspect',
      'held',
      'stale',
    ]);
  });

  test('a workbook holds text as text', async () => {
    const out = join(tempFolder(), 'closing.xlsx');
    expect((await bmv(['export', 'closing', 'ipc', '--out', out, '--store', market.store.root])).code).toBe(
      0,
    );
    const files = unzipSync(readFileSync(out));
    const sheet = strFromU8(files['xl/worksheets/sheet1.xml']);
    expect(strFromU8(files['xl/sharedStrings.xml'])).toContain(`<t>${FORMULA}</t>`);
    expect(sheet).not.toMatch(/<f[ >]/);
    expect(sheet).toContain('<v>2000000000</v>');
    expect(strFromU8(files['xl/styles.xml'])).toContain('formatCode="0.0000%"');
    // Excel counts days from 30 December 1899.
    expect(sheet).toContain(`<v>${(Date.UTC(2019, 5, 17) - Date.UTC(1899, 11, 30)) / 86_400_000}</v>`);
  });

  test('a binary format needs a file, whose name must fit it', () => {
    expect(() => destinationOf({ format: 'xlsx' })).toThrow('--out');
    expect(() => destinationOf({ format: 'csv', out: 'levels.xlsx' })).toThrow('does not fit');
  });
});

test('a close older than the loaded prices is delivered with a warning', async () => {
  await market.load({
    daily: tablesOf({ ...MARKET, to: '2019-06-18' }).daily.filter(({ date }) => date === '2019-06-18'),
  });
  const lag = expect.stringContaining('rests on the close of 2019-06-17');
  expect(worded((await exportTable(market, 'closing', ['ipc'])).notices)).toContainEqual(lag);
  expect((await market.answer((published) => tradeList(published, 'ipc', '1e9'))).warnings).toContainEqual(
    lag,
  );
});

test('the next opening basket is known before its day, also across a review', async () => {
  const closeOn = async (to) => {
    await market.load({ daily: tablesOf({ ...MARKET, to }).daily.filter(({ date }) => date > '2019-06-17') });
    await market.replay('2019-03', '2019-06', ['ipc']);
  };
  const split = await exported('opening');
  expect(bySeries(split).A05).toMatchObject({
    date: '2019-06-18',
    price: '25.000000000000',
    indexShares: '2400000000.000000000000',
  });
  await closeOn('2019-06-21');
  const reweighted = await exported('opening');
  expect(reweighted[0]).toMatchObject({ series: 'BIG*', date: '2019-06-24', weight: '0.250000000000' });
  // The new basket is worth the members' FMC.
  expect(Number(reweighted[0].divisor)).toBeCloseTo(((440 + OTHERS) * 1e9) / 102.2, 3);
  await closeOn('2019-06-24');
  expect(await exported('opening', { date: '2019-06-18' })).toEqual(split);
  expect(await exported('opening', { date: '2019-06-24' })).toEqual(reweighted);
  await expect(tradeList(market, 'ipc', '1')).rejects.toThrow('No review of ipc is pending');
  expect((await tradeList(new Published(market.store, 1), 'ipc', '1e9')).date).toBe('2019-06-17');
});
