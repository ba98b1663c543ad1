// What a file's rows show only once they are all read. Each step works on `file_rows`.
import { namedQuery } from '../../store/assets.js';
import { isMarketTable } from '../../store/data/draft.js';
import { valuesOf, type LoadContext } from '../context.js';
import { LIMITS } from '../limits.js';
import { listSome, plural, readable } from '../reasons.js';
import type { Layout } from './layout.js';
import type { RowsRead } from './rows.js';

/** A currency in which a file gives the prices of a series, and the first line that does. */
export interface PriceCurrency {
  series: string;
  currency: string;
  line: string | null;
}

const has = ({ columns }: Layout, name: string): boolean => columns.some(({ field }) => field.name === name);

/** The series of prices and events, as the file spells them. */
export const codesOf = (context: LoadContext, { table }: Layout): Promise<string[]> =>
  isMarketTable(table) || table === 'events'
    ? valuesOf(
        context,
        `SELECT DISTINCT series FROM file_rows WHERE series IS NOT NULL ORDER BY 1 LIMIT ${LIMITS.distinctValues}`,
      )
    : Promise.resolve([]);

export async function currenciesOf(
  { db }: LoadContext,
  layout: Layout,
  { checked }: RowsRead,
): Promise<PriceCurrency[]> {
  if (!isMarketTable(layout.table) || !has(layout, 'currency')) return [];
  return db.rows<PriceCurrency>(
    `SELECT series, cell(currency) AS currency, line
     FROM (SELECT series, currency, min(line) AS line FROM ${checked} WHERE series IS NOT NULL GROUP BY ALL)
     WHERE cell(currency) IS NOT NULL ORDER BY line, series LIMIT ${LIMITS.distinctValues}`,
  );
}

/** 1:10 is a reverse split to most, and a tenfold one to some. */
export async function noteRatios(
  { db }: LoadContext,
  layout: Layout,
  { checked }: RowsRead,
): Promise<string[]> {
  if (!has(layout, 'ratio')) return [];
  const ratios = await db.rows<{ text: string; ratio: string }>(
    `SELECT text_ratio AS text, ratio FROM ${checked} WHERE regexp_matches(text_ratio, '(?i)[:/%xr]') GROUP BY ALL ORDER BY min(line)`,
  );
  const read = ratios.map(({ text, ratio }) => `${text} as ${readable(ratio)}`);
  return read.length > 0 ? [`Ratios were read as new shares to old: ${listSome(read, 10)}.`] : [];
}

/** Yahoo's "close" of a currency is its rate as the day begins, which is the close of the day before. */
export async function moveOpeningRates(
  context: LoadContext,
  layout: Layout,
  { checked }: RowsRead,
): Promise<string[]> {
  if (layout.table !== 'fx' || !has(layout, 'open')) return [];
  await context.db.run(
    `CREATE OR REPLACE TABLE moved AS WITH quoted AS (FROM ${checked}) FROM (${namedQuery('load/rates-at-the-open')})`,
  );
  const [count = 0] = await valuesOf<number>(context, 'SELECT count(*)::DOUBLE FROM moved');
  if (count === 0) return [];
  await context.db
    .run(`DELETE FROM file_rows WHERE date IN (SELECT date FROM moved) AND line NOT IN (SELECT line FROM moved);
    UPDATE file_rows SET date = moved.date, rate = moved.rate FROM moved WHERE moved.line = file_rows.line`);
  return [
    `Its closes repeat its opens, so ${plural(count, 'rate')} stamped at the open went to the day before, which they close.`,
  ];
}
