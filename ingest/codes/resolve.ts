import { cached } from '../../methodology/collections.js';
import { didYouMean } from '../../notices/suggest.js';
import { namedQuery } from '../../store/assets.js';
import { quotePath } from '../../store/duckdb/database.js';
import { columnList } from '../../store/data/draft.js';
import type { TableName } from '../../store/data/tables.js';
import { assumeSecurities, type Assumed } from './assume.js';
import { createTable } from '../context.js';
import { referencesOf } from '../merge/keys.js';
import { LIMITS } from '../limits.js';
import type { PendingLoad } from '../merge/pending.js';
import type { Layout } from '../read/layout.js';
import { listSome, plural, type StagedRow } from '../reasons.js';
import { aliasOption, Aliases, mayBeOne, type Spelt } from './aliases.js';
import { Directory, ownSpelling, spellingKey, Spellings } from './spelling.js';

interface Mention extends StagedRow {
  typed: string;
  rows: number;
  /** A merger's acquirer may be foreign or private. */
  optional: boolean;
}

type Row = { series: string; issuer: string | null };

/** A query over `rows` with the codes in some columns changed. `name` must be unique while it is in use. */
export async function respelled(
  load: PendingLoad,
  name: string,
  rows: string,
  changes: ReadonlyMap<string, ReadonlyMap<string, string>>,
): Promise<string> {
  const replacements: string[] = [];
  for (const [column, codes] of [...changes].filter(([, { size }]) => size > 0)) {
    const table = `respelt_${name}_${column}`;
    const pairs = [...codes].map(([typed, known]) => ({ typed, known }));
    await createTable(load, table, { typed: 'VARCHAR', known: 'VARCHAR' }, pairs);
    replacements.push(
      `coalesce((SELECT known FROM ${table} WHERE typed = ${column}), ${column}) AS ${column}`,
    );
  }
  return `SELECT * ${replacements.length > 0 ? `REPLACE (${replacements.join(', ')})` : ''} FROM ${rows}`;
}

/** The next version's real rows, and a query of the loaded ones, in which a series that is already stored keeps its spelling. */
async function realSecurities(load: PendingLoad, stored: Row[]): Promise<{ real: Row[]; query: string }> {
  if (!load.has('securities'))
    return { real: stored, query: `FROM (${load.draft.query('securities')}) WHERE false` };
  const given = await load.db.rows<Row & StagedRow>(
    'SELECT series, issuer, file, line FROM staged_securities WHERE series IS NOT NULL',
  );
  const givenCodes = new Set(given.map(({ series }) => series));
  const known = new Spellings(stored.map(({ series }) => series).filter((code) => !givenCodes.has(code)));
  const storedCodes = new Set(stored.map(({ series }) => series));
  const changes = new Map<string, string>();
  for (const row of given.filter(({ series }) => !storedCodes.has(series))) {
    const matches = known.match(row.series);
    if (matches.length > 1) load.refuse(row, 'series', row.series, ambiguity(matches));
    else if (matches[0]) changes.set(row.series, matches[0]);
  }
  const rows = await respelled(load, 'securities', 'staged_securities', new Map([['series', changes]]));

  const loaded = given.map(({ series, issuer }) => ({ series: changes.get(series) ?? series, issuer }));
  const real = load.request.replace && given.length > 0 ? loaded : [...stored, ...loaded];
  const directory = new Directory(real);
  for (const [noun, codes] of Object.entries({ series: directory.series, issuers: directory.issuers })) {
    for (const alike of codes.lookalikes()) {
      load.warn(
        `securities has ${listSome(alike)} as different ${noun}, though they differ only in spelling.`,
      );
    }
  }
  return { real, query: `${rows} WHERE bad = 0` };
}

/**
 * Creates `next_securities`, the whole table of the next version. If there are `changes` to merge, it also
 * creates `resolved_securities`: the loaded rows with all the assumed ones.
 */
export async function resolveSecurities(
  load: PendingLoad,
): Promise<{ directory: Directory; aliases: Aliases; stored: Set<string>; changes: boolean }> {
  const before = load.draft.query('securities');
  const stored = await load.db.rows<Row & Assumed & Spelt & { assumed: boolean | null }>(
    `SELECT series, issuer, name, assumed, aliases FROM (${before})`,
  );
  const aliases = new Aliases(stored, load.request.aliases);
  const { real, query } = await realSecurities(
    load,
    stored.filter((row) => !row.assumed),
  );
  const assumedBefore = stored.flatMap(({ series, name, assumed }) => (assumed ? { series, name } : []));
  const { assumed, changed } = await assumeSecurities(
    load,
    new Directory(real).series,
    assumedBefore,
    aliases,
  );
  const changes = changed || load.has('securities');
  if (changes) {
    await createTable(load, 'assumed_securities', { series: 'VARCHAR', name: 'VARCHAR' }, assumed);
    await load.db.run(`CREATE OR REPLACE TABLE resolved_securities AS ${query} UNION ALL BY NAME
      SELECT *, series AS issuer, 'equity' AS type, 'MX' AS country, 'MXN' AS currency, true AS assumed FROM assumed_securities`);
  }
  const merged = `SELECT ${columnList('securities')} FROM resolved_securities
    UNION ALL FROM (${before}) ANTI JOIN resolved_securities USING (series) WHERE assumed IS NULL`;
  await load.db.run(`CREATE OR REPLACE VIEW next_securities AS ${changes ? merged : before}`);
  const all = [...real, ...assumed.map(({ series }) => ({ series, issuer: series }))];
  const directory = new Directory(all, (code) => aliases.meant(code));
  checkAliases(load, real, directory);
  return { directory, aliases, stored: new Set(stored.map(({ series }) => series)), changes };
}

/** An alias leads from a spelling that `securities` lacks to one that it has. */
function checkAliases(load: PendingLoad, real: readonly Row[], directory: Directory): void {
  const refuse = (cause: string): number => load.reasons.push({ file: '--alias', cause });
  const isReal = (code: string): boolean =>
    real.some(({ series }) => spellingKey(series) === spellingKey(code));
  for (const { series } of real) {
    const to = directory.meant(series);
    if (to === series) continue;
    const advice = isReal(to)
      ? `So it has ${to}. If a series changed its code, load a conversion event. ${aliasOption(series, series)} forgets the alias.`
      : `Give ${aliasOption(to, series)} instead.`;
    refuse(`${series} cannot stand for ${to}, since securities has it as a series. ${advice}`);
  }
  for (const [from, to] of Object.entries(load.request.aliases ?? {})) {
    if (
      directory.match('series', to).length === 0 &&
      !isReal(from) &&
      spellingKey(from) !== spellingKey(to) &&
      !load.lacksSecurities
    )
      refuse(`${to} is not in securities, nor in the files.${didYouMean(to, directory.series.codes)}`);
  }
}

const ambiguity = (matches: readonly string[]): string =>
  `could be ${matches.join(' or ')}. Write it exactly as securities does.`;

function unknown({ rows }: Mention, codes: readonly string[]): string {
  if (codes.length === 0)
    return 'is unknown, as no securities table is loaded. Load one first, or with this file.';
  return `is not in securities${rows > 1 ? ` (${plural(rows, 'row')})` : ''}.`;
}

const mayLackVolumes = ({ vendor, columns }: Layout): boolean =>
  vendor !== undefined || !columns.some(({ field }) => field.name === 'volume');

function nearest(typed: string, codes: readonly string[], column: string): string {
  const [one, second] = column === 'issuer' ? [] : codes.filter((code) => mayBeOne(typed, code));
  return one && !second
    ? ` Did you mean ${one}? If so, give ${aliasOption(typed, one)}.`
    : didYouMean(typed, codes);
}

function resolvedQuery({ files }: PendingLoad, table: TableName): string {
  if (table === 'events') return namedQuery('load/payments');
  if (table !== 'daily' || !files.some(({ layout }) => layout?.table === table && mayLackVolumes(layout)))
    return `FROM spelt_${table}`;
  // A close of unknown volume adds nothing to the same close with one.
  return 'FROM spelt_daily QUALIFY volume IS NOT NULL OR count(volume) OVER (PARTITION BY date, series, close) = 0';
}

/** Creates `resolved_<table>`: the sound staged rows, with series and issuers as `securities` spells them. */
export async function resolveTable(load: PendingLoad, table: TableName, directory: Directory): Promise<void> {
  const changes = new Map<string, Map<string, string>>();
  for (const column of referencesOf(table)) {
    const optional = column === 'other' ? "type NOT IN ('spin_off', 'conversion')" : table === 'constituents';
    const mentions = await load.db.rows<Mention>(
      `SELECT min(file) AS file, ${column} AS typed, ${optional} AS optional, arg_min_null(line, (file, line)) AS line, sum(rows)::DOUBLE AS rows
       FROM staged_${table} WHERE ${column} IS NOT NULL GROUP BY ALL ORDER BY file, line, typed LIMIT ${LIMITS.distinctValues}`,
    );
    const codes = directory.codesOf(column);
    for (const [i, mention] of mentions.entries()) {
      const { typed } = mention;
      const row = { ...mention, series: typed.trim() };
      const matches = directory.match(column, typed);
      const code = matches[0] ?? ownSpelling(directory.meant(typed));
      if (code !== typed) cached(changes, column, () => new Map()).set(typed, code);
      if (matches.length > 1) load.refuse(row, column, row.series, ambiguity(matches));
      if (matches.length === 0 && !mention.optional && !load.lacksSecurities)
        load.refuse(row, column, row.series, unknown(mention, codes), () =>
          nearest(row.series, codes, column),
        );
      if (i === 0 && mentions.length === LIMITS.distinctValues)
        load.refuse(
          row,
          column,
          null,
          `the files name more than the limit of ${LIMITS.distinctValues} codes.`,
        );
    }
  }
  const rows = await respelled(load, table, `staged_${table}`, changes);
  await load.db.run(`CREATE OR REPLACE VIEW spelt_${table} AS ${rows} WHERE bad = 0;
    CREATE OR REPLACE VIEW resolved_${table} AS ${resolvedQuery(load, table)}`);
  const paths = table === 'trades' ? load.files.flatMap(({ identified }) => identified ?? []) : [];
  if (paths.length === 0) return;
  const files = `read_parquet([${paths.map(quotePath).join(', ')}], hive_partitioning = false)`;
  const trades = await respelled(load, 'identified', files, changes);
  await load.db.run(
    `CREATE OR REPLACE VIEW identified_trades AS ${trades} WHERE NOT unreadable AND fault IS NULL`,
  );
}
