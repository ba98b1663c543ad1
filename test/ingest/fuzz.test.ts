import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readDay, readMonth } from '../../ingest/read/days.js';
import { isDay, isMonth } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import { lines, market } from './support.js';

/** Raise it for a longer run. */
const RUNS = Number(process.env.BMV_FUZZ_RUNS ?? 3);
const fixture = (name: string) => readFileSync(new URL(`../fixtures/ingest/${name}`, import.meta.url));
const TEXT = lines(
  'date,time,series,price,volume,cross',
  '2019-01-30,09:00:00,AMXL,14.5,100,true',
  '31/01/2019,2:00 pm,"WALMEX *","1,050.25",200,no',
);
const SAMPLES = {
  csv: Buffer.from(TEXT),
  gzip: gzipSync(TEXT),
  jsonl: Buffer.from('{"date":"2019-01-30","series":"AMXL","price":14.5,"volume":100}\n'.repeat(2)),
  xlsx: fixture('trades-openpyxl.xlsx'),
  parquet: fixture('trades-zoned.parquet'),
  arrow: fixture('trades-lz4.feather'),
  zstd: fixture('trades-zstd.feather'),
};

const edit = fc.record({
  at: fc.noBias(fc.nat(1_000_000)),
  bytes: fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
    fc
      .constantFrom('"', ',', ';', '\n', '\r', '\0', "'", '-', '.', '1e99', '%', '\ufeff')
      .map((text) => Buffer.from(text)),
  ),
});

describe('seeded fuzz', () => {
  it.each(Object.keys(SAMPLES))('ends a damaged %s file in a result or a refusal', async (form) => {
    const { load } = await market();
    for (const edits of fc.sample(fc.array(edit, { minLength: 1, maxLength: 3 }), {
      seed: 35,
      numRuns: RUNS,
    })) {
      const content = Buffer.from(SAMPLES[form]);
      for (const { at, bytes } of edits) Buffer.from(bytes).copy(content, at % content.length);
      await load({ 'trades.csv': content }, { dryRun: true }).catch((error) => {
        if (!(error instanceof Refusal)) throw error;
        expect(error.message).toContain('trades.csv');
        expect(error.message).not.toMatch(/(Binder|Parser|Catalog|Conversion|INTERNAL) Error/);
      });
    }
  });

  it('reads any text as a real date or not at all', () => {
    const piece = fc.constantFrom(
      '0',
      '1',
      '02',
      '13',
      '31',
      '99',
      '2019',
      '43496',
      'ene',
      'May',
      '/',
      '-',
      '.',
      ' ',
      'T',
      ':',
    );
    fc.assert(
      fc.property(
        fc.string({ unit: piece, maxLength: 7 }),
        fc.constantFrom('dmy' as const, 'mdy' as const),
        (text, order) => {
          const [day, month] = [readDay(text, order), readMonth(text, order)];
          return (day === undefined || isDay(day)) && (month === undefined || isMonth(month));
        },
      ),
      { seed: 35, numRuns: 5000 },
    );
  });
});
