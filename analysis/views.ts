// The views of `bmv sql`. Those over results are the queries in sql/views, which read one table: `stored`.
import { checkedLevels, type CheckedPeriod } from '../ledger/reading/checks.js';
import { effectsOnLevels, type JudgedEffect, markLevels } from '../ledger/reading/effects.js';
import { type Figure, type Marks, MARKS } from '../ledger/reading/figures.js';
import { Inspection } from '../ledger/reading/inspection.js';
import type { Published } from '../ledger/reading/published.js';
import { groupBy } from '../methodology/collections.js';
import { yearOf } from '../methodology/dates.js';
import type { Currency } from '../methodology/inputs.js';
import { LIQUIDITY_MEASURES } from '../methodology/measures/names.js';
import type { Snapshot } from '../methodology/results.js';
import { notice } from '../notices/notice.js';
import { inEnglish, worded } from '../notices/words.js';
import { namedQuery } from '../store/assets.js';
import { auditOf } from '../store/data/audit.js';
import type { DataManifest } from '../store/data/manifest.js';
import { TABLE_NAMES } from '../store/data/tables.js';
import { dataFindings } from '../store/data/versions.js';
import { type Database, quoteName } from '../store/duckdb/database.js';
import { tableQuery } from '../store/duckdb/views.js';
import type { Store } from '../store/store.js';
import { measureDeferred } from './deferred.js';
import { listFindings, recordOf } from './findings.js';
import { dailyMoves } from './fund/daily.js';

/** One row of `stored`. */
interface Stored {
  index?: string;
  version?: number;
  dataVersion?: number;
  marks?: Marks;
  result: unknown;
}

/** In batches, so that only one index's results are held as JSON at a time. */
type ViewRows = (published: Published, onlyIndex?: string) => Iterable<Stored[]> | AsyncIterable<Stored[]>;

/** An index's rows, and the figure behind each. */
type IndexRows = (published: Published, index: string) => (Stored & { figure: Figure })[];

const ofIndices = (rowsOf: IndexRows): ViewRows =>
  async function* (published) {
    const inspection = new Inspection(published);
    for (const index of published.indices()) {
      const rows = rowsOf(published, index);
      await inspection.prepare(rows.map(({ figure }) => figure));
      yield rows.map((row) => ({ ...row, index, marks: inspection.marksOf([row.figure]) }));
    }
  };

const ofReviews = (shape: (snapshot: Snapshot) => unknown): ViewRows =>
  ofIndices((published, name) =>
    published.entries(name, 'reviews').map((entry) => ({
      ...entry,
      figure: { kind: 'reviews', name, entry },
      result: shape(published.review(name, entry.name)),
    })),
  );

const ofLevels = (
  currencies: Currency[],
  shape: (periods: CheckedPeriod[], effects: JudgedEffect[], currency: Currency) => unknown[],
): ViewRows =>
  ofIndices((published, name) => {
    if (!published.ledger(name, 'levels')) return [];
    const periods = published.periods(name, { currency: currencies.at(-1) });
    return currencies.flatMap((currency) => {
      const figure = { kind: 'levels', name, days: { currency } } as const;
      return shape(periods, effectsOnLevels(published, name, figure.days), currency).map((result) => ({
        figure,
        result,
      }));
    });
  });

const ofDataVersions =
  (shape: (store: Store, manifest: DataManifest) => unknown): ViewRows =>
  (published) => [
    published.store.data
      .numbers()
      .filter((version) => version <= published.asOf)
      .map((dataVersion) => ({
        dataVersion,
        result: shape(published.store, published.store.data.read(dataVersion)),
      })),
  ];

const baskets = ofReviews((snapshot) => ({ ...snapshot, candidates: undefined }));
const records = ofReviews(({ review, rules, candidates }) => ({ review, rules, candidates }));
const periods = ofLevels(['MXN'], (all) =>
  all.map((period) => ({ ...period, levels: undefined, witness: undefined })),
);

const RESULT_VIEWS: Record<string, ViewRows> = {
  reviews: baskets,
  members: baskets,
  candidates: records,
  checks: records,
  levels: ofLevels(['MXN', 'USD'], (all, effects, currency) => [
    markLevels(
      all.flatMap((period) => checkedLevels(period, currency)),
      effects,
    ).map((level) => ({
      ...level,
      currency,
    })),
  ]),
  daily_weights: dailyMoves,
  daily_contributions: dailyMoves,
  divisor_changes: periods,
  member_changes: periods,
  alerts: periods,
  async *liquidity(published) {
    for (const entry of published.monthEnds()) yield [{ ...entry, result: published.monthEnd(entry.name) }];
    for (const months of groupBy(published.deferredMonths(), yearOf).values())
      yield (await measureDeferred(published, months)).map((result) => ({
        version: result.version,
        dataVersion: result.provenance.dataVersion,
        result,
      }));
  },
  findings: (published) => [
    dataFindings(published.store, published.data()).map((finding) => ({
      result: { ...finding, message: inEnglish(finding) },
    })),
  ],
  effects: (published) => [listFindings(published).map((one) => ({ result: recordOf(one) }))],
  loads: ofDataVersions((_, { sources }) => sources),
  audit: ofDataVersions((store, manifest) => auditOf(store, manifest) ?? { files: [] }),
};

export const VIEW_NAMES: readonly string[] = [...TABLE_NAMES, 'facts', ...Object.keys(RESULT_VIEWS)];

/** `rawMdtv3m` is `raw_mdtv_3m`. */
const measureColumns = (): string =>
  Object.keys(LIQUIDITY_MEASURES)
    .map((name) => {
      const column = name.replace(/[A-Z]|\d+/g, (part) => `_${part.toLowerCase()}`);
      return `(measured ->> '${name}')::DECIMAL(38,12) AS ${column}`;
    })
    .join(', ');

const resultQuery = (view: string): string =>
  namedQuery(`views/${view.replace('_', '-')}`).replace('{measures}', measureColumns);

/** With no data, it has the view's columns and reads no file. */
function inputQuery(published: Published, view: string, withData: boolean): string {
  const { tables } = published.data();
  const of = (name: string): string => {
    const table = name as keyof typeof tables;
    return tableQuery(published.store, table, withData ? tables[table] : []);
  };
  return view === 'facts'
    ? `WITH daily AS (${of('daily')}), trades AS (${of('trades')})\n${namedQuery('facts')}`
    : of(view);
}

/**
 * The one index that a query can see of a view, where its text plainly says so: the view is named once, followed by
 * `WHERE index = 'ipc'`, and there is no OR. The daily views work out each index's whole history again, so this matters.
 */
function onlyIndexOf(sql: string, view: string): string | undefined {
  if (sql.toLowerCase().split(view).length !== 2 || /\bor\b/i.test(sql)) return undefined;
  const filter = String.raw`\bfrom\s+${view}\s+where\s+"?index"?\s*=\s*'([\w@-]+)'\s*(?:$|[;)]|(?:and|group|order|limit|select)\b)`;
  return new RegExp(filter, 'i').exec(sql)?.[1];
}

async function fill(db: Database, published: Published, view: string, onlyIndex?: string): Promise<void> {
  const source = RESULT_VIEWS[view];
  await db.run(
    `DELETE FROM stored; CREATE TABLE ${quoteName(view)} AS ${source ? resultQuery(view) : inputQuery(published, view, true)}`,
  );
  const suspect = new Set<string>();
  for await (const batch of source?.(published.behind, onlyIndex) ?? []) {
    for (const { index, marks } of batch) if (index && marks?.suspect) suspect.add(index);
    const rows = batch.map(({ index, version, dataVersion, marks, result }) => ({
      index,
      version,
      data_version: dataVersion,
      ...Object.fromEntries(MARKS.map((mark) => [mark, marks?.[mark] ?? false])),
      result: worded(result),
    }));
    await db.run('DELETE FROM stored');
    await db.run(namedQuery('views/stored'), { rows: JSON.stringify(rows) });
    await db.run(`INSERT INTO ${quoteName(view)} ${resultQuery(view)}`);
  }
  if (suspect.size > 0) published.say(notice('suspect-rows', { view, indices: [...suspect] }));
}

/**
 * Copies the wanted views into memory, so that the query itself needs no file. Each of the others can be listed
 * and described, but reading it is an error: an empty answer would be a wrong one.
 */
export async function createViews(
  db: Database,
  published: Published,
  wanted: readonly string[],
  withOthers: boolean,
  sql: string,
): Promise<void> {
  await db.run(
    `CREATE TABLE stored ("index" VARCHAR, version INTEGER, data_version INTEGER, suspect BOOLEAN, held BOOLEAN, stale BOOLEAN, result JSON)`,
  );
  for (const view of withOthers ? VIEW_NAMES : wanted) {
    if (wanted.includes(view)) {
      await fill(db, published, view, withOthers ? undefined : onlyIndexOf(sql, view));
      continue;
    }
    const query = view in RESULT_VIEWS ? resultQuery(view) : inputQuery(published, view, false);
    const columns = await db.rows<{ column_name: string; column_type: string }>(`DESCRIBE ${query}`);
    const cells = columns.map((one) => `NULL::${one.column_type} AS ${quoteName(one.column_name)}`);
    await db.run(
      `CREATE VIEW ${quoteName(view)} AS SELECT ${cells.join(', ')} WHERE error('Write the name ${view} out in the query to read it.')`,
    );
  }
  await db.run('DROP TABLE stored');
}
