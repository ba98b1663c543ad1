import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { tableFromArrays, tableToIPC } from 'apache-arrow';
import { stringify } from 'csv-stringify/sync';
import iconv from 'iconv-lite';
import { compressFrameSync } from 'lz4-napi';
import { beforeAll, describe, expect, it } from 'vitest';
import writeXlsx from 'write-excel-file/node';
import { unpackLz4, unpackZstd } from '../../ingest/forms/codecs.js';
import { load as loadInto } from '../../ingest/load.js';
import { Database } from '../../store/duckdb/database.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { folderWith } from '../support/cli.js';
import { lines, market, newStore, sample } from './support.js';

const SPANISH = {
  date: 'Fecha',
  series: 'Serie',
  issuer: 'Emisora',
  type: 'Tipo',
  close: 'Precio de cierre',
  volume: 'Volumen',
  value: 'Importe',
  cross: 'Cruce',
  shares: 'Acciones en circulación',
  float: 'Flotante',
  index: 'Índice',
  price: 'Precio',
  time: 'Hora',
  from: 'Desde',
  to: 'Hasta',
  level: 'Nivel',
  month: 'Mes',
  reason: 'Motivo',
  country: 'País',
  currency: 'Moneda',
  weight: 'Peso',
  amount: 'Monto',
  action: 'Acción',
};
const isDay = (cell: string) => /^\d{4}-\d\d-\d\d$/.test(cell);
const isNumber = (cell: string) => /^-?\d+(\.\d+)?$/.test(cell);
const objects = ([header, ...rows]: string[][], typed: (cell: string) => unknown) =>
  rows.map((row) => Object.fromEntries(header.map((name, i) => [name, typed(row[i])])));
const jsonCell = (cell: string) => (cell === '' ? null : isNumber(cell) ? Number(cell) : cell);

function asSpanish(cell: string): string {
  if (isDay(cell)) return cell.split('-').reverse().join('/');
  if (isNumber(cell)) return cell.replace('.', ',').replace(/(?<=^-?\d+)(?=(\d{3})+(,|$))/g, '.');
  return { true: 'sí', false: 'no', '': 'N/D' }[cell] ?? cell;
}

function excelCell(cell: string) {
  if (isDay(cell)) return { value: new Date(cell), type: Date, format: 'dd/mm/yyyy' };
  return cell === 'true' || cell === 'false' ? cell === 'true' : jsonCell(cell);
}

async function parquet(grid: string[][]): Promise<Buffer> {
  const folder = folderWith({ 'in.csv': stringify(grid) });
  const [from, to] = [join(folder, 'in.csv'), join(folder, 'out')];
  await Database.with((db) =>
    db.run(`COPY (FROM read_csv('${from}', header = true)) TO '${to}' (FORMAT parquet)`),
  );
  return readFileSync(to);
}

const FORMS: Record<string, (grid: string[][]) => string | Uint8Array | Promise<Uint8Array>> = {
  'gzip, rows and columns reversed.csv.gz': ([header, ...rows]) =>
    gzipSync(stringify([header, ...rows.reverse()].map((row) => row.toReversed()))),
  'UTF-16 with tabs, a title and a footer.txt': ([header, ...rows]) =>
    iconv.encode(
      stringify(
        [['Reporte mensual'], [], header.map((name) => name.toUpperCase()), ...rows, [], ['Fuente: BMV']],
        {
          delimiter: '\t',
          record_delimiter: '\r\n',
        },
      ),
      'utf-16',
    ),
  'Spanish Excel in Windows-1252.csv': ([header, ...rows]) =>
    iconv.encode(
      stringify([header.map((name) => SPANISH[name] ?? name), ...rows.map((row) => row.map(asSpanish))], {
        delimiter: ';',
        record_delimiter: '\r',
      }),
      'windows-1252',
    ),
  'a workbook.xlsx': (grid) => writeXlsx(grid.map((row) => row.map(excelCell))).toBuffer(),
  'typed.parquet': parquet,
  'JSON Lines.jsonl': (grid) => lines(...objects(grid, jsonCell).map((row) => JSON.stringify(row))),
  'a stream.arrow': ([header, ...rows]) =>
    tableToIPC(
      tableFromArrays(Object.fromEntries(header.map((name, i) => [name, rows.map((row) => row[i])]))),
    ),
};

describe('the sample of every table', () => {
  const clean = newStore();
  beforeAll(() =>
    clean.load(Object.fromEntries(TABLE_NAMES.map((name) => [`${name}.csv`, stringify(sample(name))]))),
  );

  it('is stored complete', async () => {
    expect(Object.keys(clean.tables())).toEqual(TABLE_NAMES);
    expect(await clean.rows('securities')).toEqual([
      'EJEMPLO*,EJEMPLO,equity,La Compañía de Ejemplo,MX,MXN,3411,1995-06-15,,0.1',
      'FICTA14,FICTA,fibra,La Fibra Ficticia,MX,MXN,,1999-11-23,,',
      'MUESTRAB-1,MUESTRA,equity,La Grupo Muestra, S.A.B.,MX,MXN,7111,,,',
      'SAMPLE,SAMPLE,adr,La Sample Holdings,BR,USD,,,2,',
    ]);
    expect(clean.tables().daily).toMatchObject([{ rows: 4, from: '2002-01-30', to: '2002-01-31' }]);
  });

  it.each(Object.keys(FORMS))('gives the same bytes as %s', async (form) => {
    const files = {};
    for (const name of TABLE_NAMES) files[`${name} ${form}`] = await FORMS[form](sample(name));
    const other = newStore();
    await other.load(files, { dateOrder: 'dmy' });
    expect(other.tables()).toEqual(clean.tables());
  });
});

describe('files that other programs wrote', () => {
  const fixture = (name: string) => readFileSync(new URL(`../fixtures/ingest/${name}`, import.meta.url));

  // Each holds 200 trades of 100 AMXL at 14.35 and one of 50 crossed at 14.4, the last of the day.
  it.each([
    'trades-lz4.feather',
    'trades-zstd.feather',
    'trades-zoned.parquet',
    'trades-openpyxl.xlsx',
    'trades-pandas.jsonl.gz',
  ])('reads %s', async (name) => {
    const { load, rows } = await market();
    await load({ [name]: fixture(name) });
    expect(await rows('trades')).toEqual(['2019-01-31,AMXL,14.4,20050,287720,50,720']);
  });

  it('does not take a spreadsheet error or an uncalculated formula for an empty cell', async () => {
    const message = await (await market()).refusal({ 'daily.xlsx': fixture('daily-errors.xlsx') });
    expect(message).toContain('row 2, column value, value "#REF!"');
    expect(message).toContain('row 3, column value, value "=formula without a saved value"');
  });
});

describe('a workbook with two sheets that fit', () => {
  it('needs --sheet', async () => {
    const sheet = (name: string, rate: number) => ({
      sheet: name,
      data: [
        ['date', 'rate'],
        ['2019-01-31', rate],
      ],
    });
    const files = { 'fx.xlsx': await writeXlsx([sheet('Draft', 19), sheet('Final', 19.125)]).toBuffer() };
    const { load, refusal, rows } = newStore();
    expect(await refusal(files)).toContain('--sheet one of: Draft, Final');
    await load(files, { sheet: 'final' });
    expect(await rows('fx')).toEqual(['2019-01-31,19.125,']);
  });
});

describe('a file that turns out not to be UTF-8 far down', () => {
  it('is read as Windows-1252', async () => {
    const { load, rows } = await market();
    const trades = 'x,x,09:00:00,AMXL,31/01/2019,14,1,no\n'.repeat(8000);
    const file = `a,b,time,series,date,price,volume,cross\n${trades}x,x,10:00:00,AMXL,31/01/2019,15,1,sí\n`;
    await load({ 'trades.csv': iconv.encode(file, 'windows-1252') });
    expect(await rows('trades')).toEqual(['2019-01-31,AMXL,15,8001,112015,1,15']);
  });
});

describe('a path with a backslash and a glob character', () => {
  it('names that very file, and that very store', async () => {
    const fx = (rate: number) => lines('date,rate', `2019-01-31,${rate}`);
    const folder = folderWith({
      'a\\fx*.csv': fx(19),
      'a_fx*.csv': fx(21),
      'a]fx*.csv': fx(22),
    });
    mkdirSync(join(folder, 'a'));
    writeFileSync(join(folder, 'a', 'fx*.csv'), fx(20));
    const { store, rows } = newStore(join(folder, 's\\[1]?'));
    await loadInto(store, { paths: [join(folder, 'a\\fx*.csv')], table: 'fx' });
    expect(await rows('fx')).toEqual(['2019-01-31,19,']);
  });
});

describe('limits and damage', () => {
  it('holds a packed Arrow buffer to its limit', () => {
    const lz4 = compressFrameSync(Buffer.alloc(1_000_000));
    expect(unpackLz4(lz4, 2_000_000)).toHaveLength(1_000_000);
    expect(() => unpackLz4(lz4, 999_999)).toThrow('more than the limit');
    // A frame of one block that repeats a byte 200 times.
    const zstd = Buffer.from('28b52ffd20c843060007', 'hex');
    expect(unpackZstd(zstd, 200)).toEqual(new Uint8Array(200).fill(7));
    expect(() => unpackZstd(zstd, 199)).toThrow('more than the limit');
  });

  const fx = lines(
    'date,rate',
    ...Array.from({ length: 28 }, (_, i) => `2019-01-${String(i + 1).padStart(2, '0')},19.5`),
  );
  const blanks = gzipSync(`${' '.repeat(65_535)}\n`.repeat(256));

  it.each([
    ['a long line', `${fx}2019-01-31,${'9'.repeat(300_000)}\n`, 'line 30 is longer than the limit'],
    ['a gzip bomb', Buffer.concat(Array(20).fill(blanks)), '200 times its size'],
    ['a gzip file cut short', gzipSync(fx).subarray(0, -12), 'damaged or cut short'],
    ['a Parquet file cut short', 'PAR1 and nothing more', 'is damaged'],
    ['an empty file', '', 'is empty'],
    ['a quote never closed', 'date,rate,note\n2019-01-30,19,"a\n2019-01-31,19,b\n', 'quote'],
    ['a broken JSON line', '{"date":"2019-01-30","rate":19}\n\n{"date":', 'line 3 is not a JSON object'],
    ['another code page', iconv.encode('date,rate,note\n2019-01-30,19,Привет\n', 'cp1251'), '--encoding'],
    ['rows above the header', '2019-01-30,19\ndate,rate\n', 'line 1 looks like data'],
    ['two rate columns', 'date,rate,Rate\n2019-01-30,19,20\n', '--column rate=HEADER'],
  ])('refuses %s', async (_, content, cause) => {
    expect(await newStore().refusal({ 'fx.csv': content })).toContain(cause);
  });
});
