// From the staged trades of all files to one row per series and day.
import { namedQuery } from '../../store/assets.js';
import { valuesOf } from '../context.js';
import { totalsOf } from '../read/rows.js';
import type { PendingLoad } from './pending.js';
import { LISTED_PER_FILE, plural, readable, type StagedRow } from '../reasons.js';

async function refuseClashingIds(load: PendingLoad): Promise<void> {
  const figures = ['price', 'volume', 'time', 'cross'] as const;
  type Trade = StagedRow & Record<(typeof figures)[number], string | null>;
  const clashes = await load.db.rows<Trade & { id: string; first: Trade }>(
    `FROM shared_ids WHERE is_repeat AND (${figures.map((name) => `"${name}" <> first."${name}"`).join(' OR ')})
     ORDER BY file, line LIMIT ${LISTED_PER_FILE}`,
  );
  for (const { first, id, ...trade } of clashes) {
    const name = figures.find((figure) => trade[figure] !== first[figure]) ?? 'price';
    const other = `${load.placeFrom(trade, first)}, whose ${name} is ${readable(first[name])} and not ${readable(trade[name])}`;
    load.refuse(trade, 'id', id, `is also the id of ${other}. Correct one, or give each trade its own id.`);
  }
}

/** Creates `counted_trades`: the staged totals, added up again where an id is repeated or cancelled. */
async function countOnce(load: PendingLoad): Promise<void> {
  const files = load.files.filter(({ identified }) => identified).map(({ id }) => id);
  if (files.length === 0) return load.db.run('CREATE OR REPLACE VIEW counted_trades AS FROM resolved_trades');
  await load.db.run(`RESET VARIABLE given_columns;
    CREATE OR REPLACE TABLE shared_ids AS ${namedQuery('load/shared-ids')};
    CREATE OR REPLACE VIEW counted_trades AS
    FROM resolved_trades WHERE file NOT IN (${files.join(', ')}) OR (date, series) NOT IN (SELECT (date, series) FROM shared_ids)
    UNION ALL BY NAME FROM (${totalsOf('FROM shared_ids WHERE NOT is_repeat')})`);
  await refuseClashingIds(load);
  const [repeats] = await valuesOf<number>(load, 'SELECT count(*)::DOUBLE FROM shared_ids WHERE is_repeat');
  if (repeats) load.warn(`trades: ${plural(repeats, 'row')} repeated an id, and counted once.`);
}

async function warnOfDays(load: PendingLoad): Promise<void> {
  const notes = {
    repeated: 'Several files hold the same trades, which were counted once, on',
    overlapping:
      'Trades of one series over the same hours in several files were added up; check that none is in two files, on',
    untimed: load.has('daily')
      ? ''
      : 'Some trades have no time. Unless daily gives the close, it is the last timed trade or else the last row, on',
  };
  for (const [condition, text] of Object.entries(notes).filter(([, note]) => note))
    await load.warnOfAny(
      `SELECT DISTINCT date FROM incoming_trades WHERE ${condition}`,
      (days) => `${text} ${days}.`,
      3,
    );
  const [found] = await load.db.rows<{ cancelled: number; last: number }>(
    `SELECT (SELECT sum(rows) FROM resolved_trades WHERE cancelled)::DOUBLE AS cancelled,
       (SELECT count(*) FROM incoming_trades WHERE close_rule IS NULL)::DOUBLE AS last`,
  );
  if (found?.cancelled) load.warn(`trades: passed over ${plural(found.cancelled, 'cancelled trade')}.`);
  if (found?.last && load.request.close === 'vwap20')
    load.warn(
      `trades: took the last trade for ${plural(found.last, 'close')} with no BMV trade in the last 20 minutes.`,
    );
}

/** Creates `incoming_trades`. */
export async function combineTrades(load: PendingLoad): Promise<void> {
  await countOnce(load);
  const ends =
    load.request.close === 'vwap20'
      ? namedQuery('load/session-ends')
      : 'SELECT date, series, 0 AS last_hour FROM counted_trades LIMIT 0';
  await load.db.run(
    `CREATE OR REPLACE TABLE incoming_trades AS WITH session_ends AS (${ends}) FROM (${namedQuery('load/trades-of-load')})`,
  );
  await warnOfDays(load);
}
