import { quoteName } from '../../store/duckdb/database.js';
import { columnList } from '../../store/data/draft.js';
import { TABLES, type TableName } from '../../store/data/tables.js';
import { valuesOf } from '../context.js';
import { EVENT_IDENTITY, identityOf } from './keys.js';
import type { PendingLoad } from './pending.js';
import { LISTED_PER_FILE, plural, readable, type StagedRow } from '../reasons.js';
import { combineTrades } from './trades.js';

type Cells = Record<string, string | boolean | null>;

/** Payments of one day that differ in currency or regularity stay apart within a file, and conflict across files. */
const keyOf = (table: TableName): string =>
  (table === 'events' ? [...EVENT_IDENTITY, 'part'] : identityOf(table)).join(', ');

async function notePayments(load: PendingLoad): Promise<void> {
  const notes = {
    'payments > 1 OR part > 1': 'Several payments of one type and day were added up, for',
    'repeats > 0':
      'A payment repeated exactly was counted once. If both were paid, add them into one row, for',
  };
  for (const [condition, text] of Object.entries(notes))
    await load.warnOfAny(
      `SELECT DISTINCT series || ' on ' || date FROM resolved_events WHERE ${condition}`,
      (paid) => `events: ${text} ${paid}.`,
    );
}

async function refuseConflicts(load: PendingLoad, table: TableName): Promise<number> {
  const names = Object.keys(TABLES[table].columns);
  const cells = `struct_pack(${names.map(quoteName).join(', ')})`;
  const conflicts = await load.db.rows<
    { first: StagedRow & { cells: Cells }; cells: Cells; total: number } & StagedRow
  >(
    `SELECT file, line, cells, first, count(*) OVER ()::DOUBLE AS total
     FROM (SELECT file, line, ${cells} AS cells,
         first_value({file: file, line: line, cells: ${cells}})
           OVER (PARTITION BY ${keyOf(table)} ORDER BY file, line) AS first
       FROM resolved_${table})
     WHERE cells IS DISTINCT FROM first.cells ORDER BY file, line LIMIT ${LISTED_PER_FILE}`,
  );
  for (const { first, ...row } of conflicts) {
    const column = names.find((name) => row.cells[name] !== first.cells[name]) ?? '';
    const key = TABLES[table].order.flatMap((name) => row.cells[name] ?? []).join(' ');
    const other = `${load.placeFrom(row, first)}, which has "${readable(first.cells[column])}" for ${key}`;
    const hint =
      table === 'events' && column === 'amount' ? ' If both were paid, list them in one file.' : '';
    load.refuse(row, column, readable(row.cells[column]), `conflicts with the duplicate on ${other}.${hint}`);
  }
  const last = load.reasons.at(-1);
  if (last && conflicts[0]) last.unlisted = conflicts[0].total - conflicts.length;
  return conflicts.length;
}

/** Creates `incoming_<table>` from `resolved_<table>`: the rows of all the load's files, each once. */
export async function combine(load: PendingLoad, table: TableName): Promise<void> {
  if (table === 'trades') return combineTrades(load);
  if (table === 'events') await notePayments(load);
  const [repeats = 0] = await valuesOf<number>(
    load,
    `SELECT coalesce(sum(rows - 1), 0)::DOUBLE FROM (SELECT count(*) AS rows FROM resolved_${table} GROUP BY ${keyOf(table)})`,
  );
  if (repeats > 0 && (await refuseConflicts(load, table)) === 0) {
    load.warn(`${table}: ${plural(repeats, 'row')} repeated exactly, and counted once.`);
  }
  await load.db.run(`CREATE OR REPLACE VIEW incoming_${table} AS
    SELECT ${repeats > 0 ? 'DISTINCT' : ''} ${columnList(table)} FROM resolved_${table}`);
}
