import { listSeries } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { namedQuery } from '../../store/assets.js';

import { columnList, isMarketTable } from '../../store/data/draft.js';
import type { TableName } from '../../store/data/tables.js';
import { valuesOf } from '../context.js';
import { agree, replacedBy } from './keys.js';
import { countLacking, coveredByDownloads, coveredByTables } from './lacking.js';
import type { PendingLoad } from './pending.js';
import type { StagedRow } from '../reasons.js';

/**
 * A stored split and the same split under a corrected date would both apply. A download that has both days shows
 * that the event moved. Otherwise the user must say so.
 */
async function settleRedated(load: PendingLoad): Promise<void> {
  type Row = StagedRow & { date: Day; stored_date: Day; series: string; type: string; withdrawn: boolean };
  await load.db.run(`CREATE OR REPLACE TABLE redated AS ${namedQuery('checks/redated-events')}`);
  const moved: string[] = [];
  for (const row of await load.db.rows<Row>('FROM redated ORDER BY file, line, stored_date')) {
    if (row.withdrawn || load.request.redate || load.request.replace) {
      moved.push(`the ${row.type} of ${row.series} from ${row.stored_date} to ${row.date}`);
      continue;
    }
    load.refuse(
      row,
      'date',
      row.date,
      `looks like the stored ${row.type} of ${row.series} on ${row.stored_date} with a new date, and both would apply. ` +
        'Give --redate to move the stored one, or list both in the file if both are real.',
    );
  }
  if (moved.length === 0) return;
  await load.db.run(
    'DELETE FROM unmatched WHERE (date, series, type) IN (SELECT (stored_date, series, type) FROM redated)',
  );
  load.warn(`events: moved ${listSeries(moved, 5)}.`);
}

/** Stored totals no longer know their trades, so a cancellation cannot be taken out of them. */
async function reportLateCancellations(load: PendingLoad): Promise<void> {
  const emptied = 'FROM counted_trades ANTI JOIN incoming_trades USING (date, series) WHERE cancelled';
  const years = await valuesOf<number>(load, `SELECT DISTINCT year(date)::INTEGER ${emptied}`);
  if (years.length === 0) return;
  await load.warnOfAny(
    `SELECT series || ' ' || date FROM (${load.draft.query('trades', (year) => years.includes(year))})
     SEMI JOIN (${emptied}) USING (date, series)
     ${load.request.replace ? 'WHERE date NOT IN (SELECT date FROM incoming_trades)' : ''}`,
    (days) =>
      `trades: the files hold only cancellations for ${days}, whose stored totals still stand. ` +
      'Load the whole day again, of every series and with them, and give --replace.',
  );
}

/** Lays `incoming_<table>` over the stored rows. */
export async function merge(load: PendingLoad, table: TableName): Promise<void> {
  const incoming = `incoming_${table}`;
  const years = isMarketTable(table)
    ? await valuesOf<number>(load, `SELECT DISTINCT year(date)::INTEGER FROM ${incoming} ORDER BY 1`)
    : [];
  if (!load.draft.has(table)) return load.draft.write(table, incoming, years);

  const inDownload = await coveredByDownloads(load, table);
  // The incoming rows hold every assumed security that is to stay.
  const withoutAssumed = table === 'securities' ? 'WHERE assumed IS NULL' : '';
  await load.db
    .run(`CREATE OR REPLACE VIEW stored_${table} AS ${load.draft.query(table, (year) => years.includes(year))};
    CREATE OR REPLACE TABLE unmatched AS
    SELECT *, in_download OR ${coveredByTables(load, table)} AS lacking FROM (
      SELECT *, ${inDownload} AS in_download FROM stored_${table} AS stored
      ANTI JOIN ${incoming} ON ${agree('stored', incoming, replacedBy(table))} ${withoutAssumed}) AS stored`);
  if (table === 'trades') await reportLateCancellations(load);
  if (table === 'events') {
    await settleRedated(load);
    // A vendor may have lost an event or withdrawn it. It stays, and a check reports the mark.
    await load.db.run('UPDATE unmatched SET withdrawn = true WHERE in_download');
  }
  if (load.filesOf(table).length > 0) await countLacking(load, table);
  const rows = table === 'daily' ? `(${namedQuery('load/with-stored-volumes')})` : incoming;
  const kept = `unmatched ${load.request.replace ? 'WHERE NOT lacking' : ''}`;
  await load.draft.write(
    table,
    `(SELECT ${columnList(table)} FROM ${rows} UNION ALL SELECT ${columnList(table)} FROM ${kept})`,
    years,
  );
}
