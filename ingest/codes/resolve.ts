import { cached } from '../../methodology/collections.js';
import { didYouMean } from '../../methodology/suggest.js';
import { namedQuery } from '../../store/assets.js';
import { quotePath } from '../../store/duckdb/database.js';
import { columnList, type DataDraft } from '../../store/data/draft.js';
import type { TableName } from '../../store/data/tables.js';
import { assumeSecurities } from './assume.js';
import type { LoadContext } from '../context.js';
import { referencesOf } from '../merge/keys.js';
import { LIMITS } from '../limits.js';
import type { Objections } from '../objections.js';
import { listSome, LISTED_PER_FILE, plural } from '../problems.js';
import { respelled } from './respell.js';
import { Directory, ownSpelling, Spellings } from './spelling.js';

interface Mention {
  file: number;
  typed: string;
  line: string | null;
  rows: number;
  /** A merger's acquirer may be foreign or private. */
  optional: boolean;
}

type Row = { series: string; issuer: string | null };

/** Creates `loaded_securities`, in which a series that is already stored keeps its spelling, and returns the next version's real rows. */
async function realSecurities(
  { db, request }: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<Row[]> {
  const stored = await db.rows<Row>(
    `SELECT series, issuer FROM (${draft.query('securities')}) WHERE assumed IS NULL`,
  );
  if (!objections.has('securities')) {
    await db.run(`CREATE OR REPLACE VIEW loaded_securities AS FROM (${draft.query('securities')}) LIMIT 0`);
    return stored;
  }

  const given = await db.rows<Row & { file: number; line: string | null }>(
    'SELECT series, issuer, file, line FROM staged_securities WHERE series IS NOT NULL',
  );
  const givenCodes = new Set(given.map(({ series }) => series));
  const known = new Spellings(stored.map(({ series }) => series).filter((code) => !givenCodes.has(code)));
  const storedCodes = new Set(stored.map(({ series }) => series));
  const changes = new Map<string, string>();
  for (const row of given.filter(({ series }) => !storedCodes.has(series))) {
    const matches = known.match(row.series);
    if (matches.length > 1) objections.refuse(row, 'series', row.series, ambiguity(matches));
    else if (matches[0]) changes.set(row.series, matches[0]);
  }
  const rows = await respelled(db, 'securities', 'staged_securities', new Map([['series', changes]]));
  await db.run(`CREATE OR REPLACE VIEW loaded_securities AS ${rows} WHERE bad = 0`);

  const loaded = given.map(({ series, issuer }) => ({ series: changes.get(series) ?? series, issuer }));
  const real = request.replace && given.length > 0 ? loaded : [...stored, ...loaded];
  const directory = new Directory(real);
  for (const [noun, codes] of Object.entries({ series: directory.series, issuers: directory.issuers })) {
    for (const alike of codes.lookalikes()) {
      objections.warn(
        `securities has ${listSome(alike)} as different ${noun}, though they differ only in spelling.`,
      );
    }
  }
  return real;
}

/**
 * Creates `resolved_securities`, the loaded rows with all the assumed ones, and `next_securities`, the whole
 * table of the next version. Says whether there is anything to merge.
 */
export async function resolveSecurities(
  context: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<{ directory: Directory; changes: boolean }> {
  const { db } = context;
  const real = await realSecurities(context, draft, objections);
  const { assumed, changed } = await assumeSecurities(context, draft, new Directory(real).series, objections);
  await db.run(
    `CREATE OR REPLACE TABLE assumed_securities AS
     SELECT series, series AS issuer, 'equity' AS type, name, 'MX' AS country, 'MXN' AS currency, true AS assumed
     FROM (SELECT unnest(from_json($rows, '[{"series": "VARCHAR", "name": "VARCHAR"}]'), recursive := true))`,
    { rows: JSON.stringify(assumed) },
  );
  await db.run(`CREATE OR REPLACE VIEW resolved_securities AS FROM loaded_securities UNION ALL BY NAME FROM assumed_securities;
    CREATE OR REPLACE VIEW next_securities AS SELECT ${columnList('securities')} FROM resolved_securities
    UNION ALL FROM (${draft.query('securities')}) ANTI JOIN resolved_securities USING (series) WHERE assumed IS NULL`);
  const directory = new Directory([...real, ...assumed.map(({ series }) => ({ series, issuer: series }))]);
  return { directory, changes: changed || objections.has('securities') };
}

const ambiguity = (matches: readonly string[]): string =>
  `could be ${matches.join(' or ')}. Write it exactly as securities does.`;

function unknown({ typed, rows }: Mention, codes: readonly string[], suggest: boolean): string {
  if (codes.length === 0)
    return 'is unknown, as no securities table is loaded. Load one first, or with this file.';
  const count = rows > 1 ? ` (${plural(rows, 'row')})` : '';
  return `is not in securities${count}.${suggest ? didYouMean(typed, codes) : ''}`;
}

function resolvedQuery(table: TableName, { sources }: Objections): string {
  if (table === 'events') return namedQuery('load/payments');
  if (table !== 'daily' || !sources.some(({ layout }) => layout?.vendor)) return `FROM spelt_${table}`;
  // A close of unknown volume adds nothing to the same close with one.
  return 'FROM spelt_daily QUALIFY volume IS NOT NULL OR count(volume) OVER (PARTITION BY date, series, close) = 0';
}

/** Creates `resolved_<table>`: the sound staged rows, with series and issuers as `securities` spells them. */
export async function resolveTable(
  { db }: LoadContext,
  table: TableName,
  directory: Directory,
  objections: Objections,
): Promise<void> {
  const changes = new Map<string, Map<string, string>>();
  for (const column of referencesOf(table)) {
    const optional = column === 'other' ? "type NOT IN ('spin_off', 'conversion')" : table === 'constituents';
    const mentions = await db.rows<Mention>(
      `SELECT file, ${column} AS typed, ${optional} AS optional, min(line) AS line, sum(rows)::DOUBLE AS rows
       FROM staged_${table} WHERE ${column} IS NOT NULL GROUP BY ALL ORDER BY file, line, typed LIMIT ${LIMITS.distinctValues}`,
    );
    const { codes } = column === 'issuer' ? directory.issuers : directory.series;
    let refused = 0;
    for (const mention of mentions) {
      const { typed } = mention;
      const matches = column === 'issuer' ? directory.matchIssuer(typed) : directory.series.match(typed);
      const code = matches[0] ?? ownSpelling(typed);
      if (code !== typed) cached(changes, column, () => new Map()).set(typed, code);
      if (matches.length > 1) objections.refuse(mention, column, typed, ambiguity(matches));
      else if (matches.length === 1) continue;
      else if (mention.optional) objections.doubt(mention);
      else if (!objections.lacksSecurities) {
        objections.refuse(mention, column, typed, unknown(mention, codes, refused++ < LISTED_PER_FILE));
      }
    }
    if (mentions.length === LIMITS.distinctValues && mentions[0]) {
      objections.refuse(
        mentions[0],
        column,
        null,
        `the files name more than the limit of ${LIMITS.distinctValues} codes.`,
      );
    }
  }
  const rows = await respelled(db, table, `staged_${table}`, changes);
  await db.run(`CREATE OR REPLACE VIEW spelt_${table} AS ${rows} WHERE bad = 0;
    CREATE OR REPLACE VIEW resolved_${table} AS ${resolvedQuery(table, objections)}`);
  const paths = table === 'trades' ? objections.sources.flatMap(({ identified }) => identified ?? []) : [];
  if (paths.length === 0) return;
  const files = `read_parquet([${paths.map(quotePath).join(', ')}], hive_partitioning = false)`;
  const trades = await respelled(db, 'identified', files, changes);
  await db.run(
    `CREATE OR REPLACE VIEW identified_trades AS ${trades} WHERE NOT unreadable AND fault IS NULL`,
  );
}
