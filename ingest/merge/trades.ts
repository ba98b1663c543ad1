// From the staged trades of all files to one row per series and day.
import { namedQuery } from '../../store/assets.js';
import type { LoadContext } from '../context.js';
import type { Objections, Origin } from '../objections.js';
import { listSome, LISTED_PER_FILE, plural, readable } from '../problems.js';

/** A query of the day's totals of each file, from a query of single trades. */
export const totalsOf = (trades: string): string =>
  `WITH listed AS NOT MATERIALIZED (${trades}) FROM (${namedQuery('load/trades-of-file')})`;

async function refuseClashingIds({ db }: LoadContext, objections: Objections): Promise<void> {
  const figures = ['price', 'volume', 'time', 'cross'] as const;
  type Trade = Origin & Record<(typeof figures)[number], string | null>;
  const clashes = await db.rows<Trade & { id: string; first: Trade }>(
    `FROM shared_ids WHERE is_repeat AND (${figures.map((name) => `"${name}" <> first."${name}"`).join(' OR ')})
     ORDER BY file, line LIMIT ${LISTED_PER_FILE}`,
  );
  for (const { first, id, ...trade } of clashes) {
    const name = figures.find((figure) => trade[figure] !== first[figure]) ?? 'price';
    const other = `${objections.placeFrom(trade, first)}, whose ${name} is ${readable(first[name])} and not ${readable(trade[name])}`;
    objections.refuse(
      trade,
      'id',
      id,
      `is also the id of ${other}. Correct one, or give each trade its own id.`,
    );
  }
}

/** Creates `counted_trades`: the staged totals, added up again where an id is repeated or cancelled. */
async function countOnce(context: LoadContext, objections: Objections): Promise<void> {
  const { db } = context;
  const files = objections.sources.filter(({ identified }) => identified).map(({ id }) => id);
  if (files.length === 0) return db.run('CREATE OR REPLACE VIEW counted_trades AS FROM resolved_trades');
  await db.run(`RESET VARIABLE given_columns;
    CREATE OR REPLACE TABLE shared_ids AS ${namedQuery('load/shared-ids')};
    CREATE OR REPLACE VIEW counted_trades AS
    FROM resolved_trades WHERE file NOT IN (${files.join(', ')}) OR (date, series) NOT IN (SELECT (date, series) FROM shared_ids)
    UNION ALL BY NAME FROM (${totalsOf('FROM shared_ids WHERE NOT is_repeat')})`);
  await refuseClashingIds(context, objections);
  const [found] = await db.rows<{ repeats: number }>(
    'SELECT count(*)::DOUBLE AS repeats FROM shared_ids WHERE is_repeat',
  );
  if (found?.repeats)
    objections.warn(`trades: ${plural(found.repeats, 'row')} repeated an id, and counted once.`);
}

async function warnOfDays({ db, request }: LoadContext, objections: Objections): Promise<void> {
  const notes = {
    repeated: 'Several files hold the same trades, which were counted once, on',
    overlapping:
      'Trades of one series over the same hours in several files were added up; check that none is in two files, on',
    untimed: objections.has('daily')
      ? ''
      : 'Some trades have no time. Unless daily gives the close, it is the last timed trade or else the last row, on',
  };
  for (const [condition, text] of Object.entries(notes).filter(([, note]) => note)) {
    const rows = await db.rows<{ date: string }>(
      `SELECT DISTINCT date FROM incoming_trades WHERE ${condition} ORDER BY date`,
    );
    if (rows.length > 0)
      objections.warn(
        `${text} ${listSome(
          rows.map(({ date }) => date),
          3,
        )}.`,
      );
  }
  const [found] = await db.rows<{ cancelled: number; last: number }>(
    `SELECT (SELECT sum(rows) FROM resolved_trades WHERE cancelled)::DOUBLE AS cancelled,
       (SELECT count(*) FROM incoming_trades WHERE close_rule IS NULL)::DOUBLE AS last`,
  );
  if (found?.cancelled) objections.warn(`trades: passed over ${plural(found.cancelled, 'cancelled trade')}.`);
  if (found?.last && request.close === 'vwap20')
    objections.warn(
      `trades: took the last trade for ${plural(found.last, 'close')} with no BMV trade in the last 20 minutes.`,
    );
}

/** Creates `incoming_trades`. */
export async function combineTrades(context: LoadContext, objections: Objections): Promise<void> {
  await countOnce(context, objections);
  await context.db.run(`CREATE OR REPLACE TABLE session_ends AS ${namedQuery('load/session-ends')};
    CREATE OR REPLACE TABLE incoming_trades AS ${namedQuery('load/trades-of-load')}`);
  await warnOfDays(context, objections);
}
