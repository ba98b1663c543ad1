import { cached } from '../methodology/collections.js';
import { didYouMean } from '../methodology/suggest.js';
import { namedQuery } from '../store/assets.js';
import { quotePath } from '../store/database.js';
import type { DataDraft } from '../store/publish-data.js';
import type { TableName } from '../store/tables.js';
import type { LoadContext } from './context.js';
import { referencesOf } from './keys.js';
import { LIMITS } from './limits.js';
import type { Objections } from './objections.js';
import { listSome, LISTED_PER_FILE, plural } from './problems.js';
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

/**
 * Creates `resolved_securities`, in which a series that is already stored keeps its spelling,
 * and returns the securities that the next version will have.
 */
export async function resolveSecurities(
  context: LoadContext,
  draft: DataDraft,
  objections: Objections,
): Promise<Directory> {
  const { db, request } = context;
  type Row = { series: string; issuer: string | null };
  const stored = await db.rows<Row>(`SELECT series, issuer FROM (${draft.query('securities')})`);
  if (!objections.has('securities')) return new Directory(stored);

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
  await db.run(`CREATE OR REPLACE VIEW resolved_securities AS ${rows} WHERE bad = 0`);

  const loaded = given.map(({ series, issuer }) => ({ series: changes.get(series) ?? series, issuer }));
  const directory = new Directory(request.replace && given.length > 0 ? loaded : [...stored, ...loaded]);
  for (const [noun, codes] of Object.entries({ series: directory.series, issuers: directory.issuers })) {
    for (const alike of codes.lookalikes()) {
      objections.warn(
        `securities has ${listSome(alike)} as different ${noun}, though they differ only in spelling.`,
      );
    }
  }
  return directory;
}

const ambiguity = (matches: readonly string[]): string =>
  `could be ${matches.join(' or ')}. Write it exactly as securities does.`;

function unknown({ typed, rows }: Mention, codes: readonly string[], suggest: boolean): string {
  if (codes.length === 0)
    return 'is unknown, as no securities table is loaded. Load one first, or with this file.';
  const count = rows > 1 ? ` (${plural(rows, 'row')})` : '';
  return `is not in securities${count}.${suggest ? didYouMean(typed, codes) : ''}`;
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
      // A price download stands alone until there is a securities table to check it against.
      const standsAlone = codes.length === 0 && objections.source(mention).layout?.vendor !== undefined;
      const code = matches[0] ?? ownSpelling(typed);
      if (code !== typed) cached(changes, column, () => new Map()).set(typed, code);
      if (matches.length > 1) objections.refuse(mention, column, typed, ambiguity(matches));
      else if (matches.length === 1) continue;
      else if (mention.optional || standsAlone) objections.doubt(mention);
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
    CREATE OR REPLACE VIEW resolved_${table} AS ${table === 'events' ? namedQuery('load/payments') : `FROM spelt_${table}`}`);
  const paths = table === 'trades' ? objections.sources.flatMap(({ identified }) => identified ?? []) : [];
  if (paths.length === 0) return;
  const files = `read_parquet([${paths.map(quotePath).join(', ')}], hive_partitioning = false)`;
  const trades = await respelled(db, 'identified', files, changes);
  await db.run(
    `CREATE OR REPLACE VIEW identified_trades AS ${trades} WHERE NOT unreadable AND fault IS NULL`,
  );
}
