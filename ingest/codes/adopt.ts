import { columnList, isMarketTable, type DataDraft } from '../../store/data/draft.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import type { LoadContext } from '../context.js';
import { identityOf, referencesOf } from '../merge/keys.js';
import type { Objections } from '../objections.js';
import { listSome } from '../problems.js';
import { respelled } from './respell.js';
import type { Directory } from './spelling.js';

/** Gives stored rows that were loaded before their security its spelling, once `securities` has changed. */
export async function adoptSpellings(
  { db }: LoadContext,
  draft: DataDraft,
  directory: Directory,
): Promise<void> {
  const references = TABLE_NAMES.flatMap((table) => referencesOf(table).map((column) => ({ table, column })));
  for (const { table, column } of references) {
    if (!draft.has(table)) continue;
    const year = isMarketTable(table) ? 'year(date)' : '0';
    const rows = `(${draft.query(table)})`;
    const stored = await db.rows<{ code: string; years: number[] }>(
      `SELECT ${column} AS code, list(DISTINCT ${year}::INTEGER) AS years FROM ${rows} WHERE code IS NOT NULL GROUP BY code`,
    );
    const changes = new Map<string, string>();
    const years = new Set<number>();
    for (const { code, years: ofCode } of stored) {
      const [match, second] =
        column === 'issuer' ? directory.matchIssuer(code) : directory.series.match(code);
      if (match === undefined || second !== undefined || match === code) continue;
      changes.set(code, match);
      ofCode.forEach((found) => years.add(found));
    }
    if (changes.size === 0) continue;
    const renamed = await respelled(db, 'stored', rows, new Map([[column, changes]]));
    await db.run(`CREATE OR REPLACE TABLE adopted AS
      SELECT DISTINCT ON (${identityOf(table).join(', ')}) * FROM (${renamed}) ORDER BY ${columnList(table)}`);
    await draft.write(table, 'adopted', isMarketTable(table) ? [...years] : []);
  }
}

/** Reports stored rows whose series or issuer the changed `securities` does not have. */
export async function reportOrphans(
  { db }: LoadContext,
  draft: DataDraft,
  directory: Directory,
  before: ReadonlySet<string>,
  objections: Objections,
): Promise<void> {
  for (const table of TABLE_NAMES.filter((name) => name !== 'constituents' && draft.base?.tables[name])) {
    for (const column of referencesOf(table)) {
      const needed = column === 'other' ? "type IN ('spin_off', 'conversion')" : `${column} IS NOT NULL`;
      const stored = await db.rows<{ code: string }>(
        `SELECT DISTINCT ${column} AS code FROM (${draft.query(table)}) WHERE ${needed} ORDER BY code`,
      );
      const known = new Set((column === 'issuer' ? directory.issuers : directory.series).codes);
      const orphans = stored.map(({ code }) => code).filter((code) => !known.has(code));
      const dropped = column === 'issuer' ? [] : orphans.filter((code) => before.has(code));
      if (dropped.length > 0) {
        const cause = `--replace would drop ${listSome(dropped)}, which the stored ${table} table still names.`;
        objections.problems.push({ file: 'securities', cause });
      } else if (orphans.length > 0) {
        objections.warn(
          `${table} has rows for ${listSome(orphans)}, which securities lacks. No index will use them.`,
        );
      }
    }
  }
}
