import { columnList, isMarketTable } from '../../store/data/draft.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import { quoteText } from '../../store/duckdb/database.js';
import { valuesOf } from '../context.js';
import { identityOf, referencesOf } from '../merge/keys.js';
import type { PendingLoad } from '../merge/pending.js';
import { listSome, readable } from '../reasons.js';
import { respelled } from './resolve.js';
import type { Directory } from './spelling.js';

/** Two spellings of one series agree on the days that both have. */
async function refuseOtherCloses(load: PendingLoad, rows: string): Promise<void> {
  const clashes = await load.db.rows<{ series: string; date: string; low: string; high: string }>(
    `SELECT DISTINCT ON (series) series, date, min(close) AS low, max(close) AS high FROM (${rows})
     GROUP BY series, date HAVING high > low * 1.01 ORDER BY series, date`,
  );
  for (const { series, date, low, high } of clashes) {
    const cause = `${series} would have two closes on ${date}, ${readable(low)} and ${readable(high)}, so its spellings are not one series.`;
    load.reasons.push({ file: '--alias', cause });
  }
}

/** Gives stored rows that were loaded before their security its spelling, once `securities` has changed. */
export async function adoptSpellings(load: PendingLoad, directory: Directory): Promise<void> {
  const references = TABLE_NAMES.flatMap((table) => referencesOf(table).map((column) => ({ table, column })));
  for (const { table, column } of references) {
    if (!load.draft.has(table)) continue;
    const year = isMarketTable(table) ? 'year(date)' : '0';
    const rows = `(${load.draft.query(table)})`;
    const stored = await load.db.rows<{ code: string; years: number[] }>(
      `SELECT ${column} AS code, list(DISTINCT ${year}::INTEGER) AS years FROM ${rows} WHERE code IS NOT NULL GROUP BY code`,
    );
    const changes = new Map<string, string>();
    const years = new Set<number>();
    for (const { code, years: ofCode } of stored) {
      const [match, second] = directory.match(column, code);
      if (match === undefined || second !== undefined || match === code) continue;
      changes.set(code, match);
      ofCode.forEach((found) => years.add(found));
    }
    if (changes.size === 0) continue;
    const marked = `(SELECT *, ${column} IN (${[...changes.keys()].map(quoteText).join(', ')}) AS was_respelt FROM ${rows})`;
    const renamed = await respelled(load, 'stored', marked, new Map([[column, changes]]));
    if (table === 'daily') await refuseOtherCloses(load, renamed);
    // Of two rows that now say the same thing, the one that had the right spelling stays, unless it has no volume.
    const better = `${table === 'daily' ? 'volume IS NULL, ' : ''}was_respelt`;
    await load.db.run(`CREATE OR REPLACE TABLE adopted AS
      SELECT DISTINCT ON (${identityOf(table).join(', ')}) * FROM (${renamed}) ORDER BY ${better}, ${columnList(table)}`);
    await load.draft.write(table, 'adopted', isMarketTable(table) ? [...years] : []);
  }
}

/** Reports stored rows whose series or issuer the changed `securities` does not have. */
export async function reportOrphans(
  load: PendingLoad,
  directory: Directory,
  before: ReadonlySet<string>,
): Promise<void> {
  for (const table of TABLE_NAMES.filter(
    (name) => name !== 'constituents' && load.draft.base?.tables[name],
  )) {
    for (const column of referencesOf(table)) {
      const needed = column === 'other' ? "type IN ('spin_off', 'conversion')" : `${column} IS NOT NULL`;
      const stored = await valuesOf(
        load,
        `SELECT DISTINCT ${column} FROM (${load.draft.query(table)}) WHERE ${needed} ORDER BY 1`,
      );
      const known = new Set(directory.codesOf(column));
      const orphans = stored.filter((code) => !known.has(code));
      const dropped = column === 'issuer' ? [] : orphans.filter((code) => before.has(code));
      if (dropped.length > 0) {
        const cause = `--replace would drop ${listSome(dropped)}, which the stored ${table} table still names.`;
        load.reasons.push({ file: 'securities', cause });
      } else if (orphans.length > 0) {
        load.warn(
          `${table} has rows for ${listSome(orphans)}, which securities lacks. No index will use them.`,
        );
      }
    }
  }
}
