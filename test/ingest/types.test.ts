// One table of closes, written in each binary type and read back.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import * as arrow from 'apache-arrow';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { Decimal } from '../../methodology/decimal.js';
import { Database } from '../../store/duckdb/database.js';
import { tempFolder } from '../support/cli.js';
import { lines, market, newStore } from './support.js';

const fixture = (name: string) => readFileSync(new URL(`../fixtures/ingest/${name}`, import.meta.url));

const DAYS = ['2019-03-26', '2019-03-27', '2019-03-28', '2019-03-29'];
// Six digits, which even a 32-bit float tells apart.
const quote = fc.record({
  cents: fc.integer({ min: 1, max: 999_999 }),
  volume: fc.integer({ min: 0, max: 999_999 }),
});
type Row = { date: string; series: string; close: Decimal; volume: Decimal };

const decimals = (bits: number, precision: number, scale: number) => (values: Decimal[]) => {
  const words = values.flatMap((value) => {
    const units = BigInt(value.times(`1e${scale}`).toFixed());
    return Array.from({ length: bits / 32 }, (_, i) => Number(BigInt.asUintN(32, units >> BigInt(32 * i))));
  });
  const type = new arrow.Decimal(scale, precision, bits);
  return arrow.makeVector(arrow.makeData({ type, length: values.length, data: new Uint32Array(words) }));
};
const as = (type: arrow.DataType, convert: (value) => unknown) => (values: unknown[]) =>
  arrow.vectorFromArray(values.map(convert), type);
const bytes = (value: unknown) => strToU8(String(value));
const day = (text: string) => new Date(text);

const ARROW_NUMBERS = [
  ...[
    [32, 9, 2],
    [64, 18, 3],
    [128, 10, 2],
    [128, 38, 12],
    [128, 38, 30],
    [256, 40, 2],
    [256, 76, 60],
  ].map(([bits, precision, scale]) => decimals(bits, precision, scale)),
  as(new arrow.Float32(), Number),
  as(new arrow.Float64(), Number),
  as(new arrow.Utf8(), String),
  as(new arrow.Binary(), bytes),
];
const ARROW_TEXTS = [
  new arrow.Utf8(),
  new arrow.LargeUtf8(),
  new arrow.Utf8View(),
  new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32()),
]
  .map((type) => as(type, String))
  .concat([as(new arrow.Binary(), bytes), as(new arrow.LargeBinary(), bytes)]);
const ARROW_DAYS = [
  new arrow.DateDay(),
  new arrow.DateMillisecond(),
  new arrow.TimestampSecond(),
  new arrow.TimestampNanosecond('UTC'),
].map((type) => as(type, day));

function arrowFile(rows: Row[], i: number): Uint8Array {
  const column = (name: keyof Row, types: ((values) => arrow.Vector)[]) =>
    types[i % types.length](rows.map((row) => row[name]));
  const table = new arrow.Table({
    date: column('date', ARROW_DAYS),
    series: column('series', ARROW_TEXTS),
    close: column('close', ARROW_NUMBERS),
    volume: column('volume', ARROW_NUMBERS),
  });
  return arrow.tableToIPC(table, i % 2 ? 'file' : 'stream');
}

const PARQUET_NUMBERS = [
  'DECIMAL(9,2)',
  'DECIMAL(18,3)',
  'DECIMAL(38,2)',
  'DECIMAL(38,30)',
  'FLOAT',
  'DOUBLE',
  'VARCHAR',
  'BLOB',
];
const PARQUET_DAYS = ['DATE', 'TIMESTAMP', 'TIMESTAMP_NS', 'TIMESTAMP_MS', 'BLOB'];

async function parquetFile(db: Database, rows: Row[], i: number): Promise<Buffer> {
  const path = join(tempFolder(), 'out');
  const values = rows.map(
    ({ date, series, close, volume }) => `('${date}', '${series}', '${close}', '${volume}')`,
  );
  await db.run(`COPY (SELECT d::${PARQUET_DAYS[i % PARQUET_DAYS.length]} AS date, s::${i % 2 ? 'BLOB' : 'VARCHAR'} AS series,
    c::${PARQUET_NUMBERS[i]} AS close, v::${PARQUET_NUMBERS[i]} AS volume FROM (VALUES ${values.join()}) AS t(d, s, c, v)) TO '${path}' (FORMAT parquet)`);
  return readFileSync(path);
}

describe('binary types', () => {
  it('give back the table that was written in them', async () => {
    const count = ARROW_NUMBERS.length + PARQUET_NUMBERS.length;
    const quotes = fc.array(quote, { minLength: DAYS.length, maxLength: DAYS.length });
    const property = fc.asyncProperty(quotes, async (drawn) => {
      // Each file holds the table under a series of its own.
      const tables = Array.from({ length: count }, (_, i) =>
        drawn.map(({ cents, volume }, at) => ({
          date: DAYS[at],
          series: `S${10 + i}`,
          close: new Decimal(cents).div(100),
          volume: new Decimal(volume),
        })),
      );
      const files = {};
      await Database.with(async (db) => {
        for (const [i, rows] of tables.entries())
          files[`daily-${i}.parquet`] =
            i < ARROW_NUMBERS.length
              ? arrowFile(rows, i)
              : await parquetFile(db, rows, i - ARROW_NUMBERS.length);
      });
      const { load, rows } = newStore();
      await load(files);
      expect(await rows('daily')).toEqual(
        tables
          .flat()
          .map(({ date, series, close, volume }) =>
            [date, series, close, volume, close.times(volume), 0, 0].join(),
          ),
      );
    });
    await fc.assert(property, { seed: 25, numRuns: 2, endOnFailure: true });
  });

  it('are refused by type where they cannot be read exactly', async () => {
    const list = new arrow.List(new arrow.Field('item', new arrow.Float64()));
    const lists = new arrow.Table({
      date: ARROW_TEXTS[0](['2019-03-29']),
      rate: arrow.vectorFromArray([[19.5]], list),
    });
    const message = await newStore().refusal({
      'daily.parquet': fixture('daily-wide-decimal.parquet'),
      'fx.arrow': arrow.tableToIPC(lists),
    });
    expect(message).toMatch(/column close is of the type DECIMAL\(50,10\).*column rate is of the type List/s);
  });

  // Each has one trade at 10 at 09:00 in Mexico City, and two at 20 and 30 in the session's last 20 minutes.
  it.each(['trades-spark.parquet', 'trades-pandas-int96.parquet'])('keep the times of %s', async (name) => {
    const { load, rows } = await market();
    await load({ [name]: fixture(name) }, { close: 'vwap20' });
    expect(await rows('trades')).toEqual(['2019-01-31,AMXL,25,3,60,0,0,vwap20']);
  });

  it.each(['"1"', '"true"'])('count the days of a workbook with date1904=%s from 1904', async (flag) => {
    // 2020-03-03 is serial 43893, and 1904 starts 1,462 days after 1900's serial 0.
    const cell = { value: new Date('2020-03-03'), type: Date, format: 'dd/mm/yyyy' };
    const parts = unzipSync(
      await writeXlsx([
        ['date', 'rate'],
        [cell, 17],
        [43894, 18],
      ]).toBuffer(),
    );
    const book = strFromU8(parts['xl/workbook.xml']).replace(/<workbookPr[^>]*>/, '');
    parts['xl/workbook.xml'] = strToU8(book.replace('<sheets', `<workbookPr date1904=${flag}/><sheets`));
    const { load, rows } = newStore();
    await load({ 'fx.xlsx': zipSync(parts) });
    expect(await rows('fx')).toEqual(['2024-03-04,17,', '2024-03-05,18,']);
  });
});

describe('packed and nested files', () => {
  it('load from a zip of bzip2, and name a method that is not read', async () => {
    const { load, refusal, rows } = newStore();
    const archive = fixture('fx-bzip2.zip');
    await load({ 'fx.zip': archive });
    expect(await rows('fx')).toEqual(['2021-03-16,20.1,']);
    archive.writeUInt16LE(14, archive.indexOf('PK\x01\x02') + 10);
    expect(await refusal({ 'fx.zip': archive })).toContain('packed with LZMA');
  });

  it.each([
    [
      'fx.csv.gz',
      gzipSync(lines('date,rate', '2019-03-29,19') + '\n'.repeat(20_000_000)),
      '200 times its size',
    ],
    ['fx.csv', `date,rate\n${'\n'.repeat(2_200_000)}2019-03-29,19\n`, 'empty lines'],
    ['fx.json', `[{"date": ${'[\n'.repeat(50_000)}${']'.repeat(50_000)}}]`, 'nested past the limit'],
  ])('refuse %s at its limit', async (name, content, cause) => {
    expect(await newStore().refusal({ [name]: content })).toContain(cause);
  });
});
