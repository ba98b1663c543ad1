// The views of `bmv sql`. Those over results are the queries in sql/views, which read one table: `stored`.
import { effectsOnLevels, markLevels } from '../ledger/reading/effects.js';
import type { Published } from '../ledger/reading/published.js';
import { dataOf } from '../ledger/reading/staleness.js';
import { groupBy } from '../methodology/collections.js';
import { yearOf } from '../methodology/dates.js';
import type { Currency } from '../methodology/inputs.js';
import { inDollars, inPesos } from '../methodology/levels/start.js';
import { LIQUIDITY_MEASURES } from '../methodology/measures/names.js';
import type { LevelPeriod, MonthEnd, Snapshot } from '../methodology/results.js';
import { inEnglish, worded } from '../notices/words.js';
import { namedQuery } from '../store/assets.js';
import { auditOf } from '../store/data/audit.js';
import { dataFindings } from '../store/data/versions.js';
import { quoteName, type Database } from '../store/duckdb/database.js';
import { readResult, type Entry } from '../store/results.js';
import type { DataManifest } from '../store/data/manifest.js';
import type { Store } from '../store/store.js';
import { TABLE_NAMES } from '../store/data/tables.js';
import { tableQuery } from '../store/duckdb/views.js';
import { measureDeferred } from './deferred.js';
import { listFindings, recordOf } from './findings.js';

/** One row of `stored`. */
interface Stored {
  index?: string;
  version?: number;
  dataVersion?: number;
  result: unknown;
}

/** In batches, so that only one index's results are held as JSON at a time. */
type ViewRows = (published: Published) => Iterable<Stored[]> | AsyncIterable<Stored[]>;

const ofIndices = <Result>(kind: 'reviews' | 'levels', shape: (result: Result) => unknown): ViewRows =>
  function* (published) {
    for (const index of published.indices()) {
      const stored = (entry: Entry): Stored => ({
        ...entry,
        index,
        result: shape(readResult(published.store, entry)),
      });
      yield published.entries(index, kind).map(stored);
    }
  };

const ofDataVersions =
  (shape: (store: Store, manifest: DataManifest) => unknown): ViewRows =>
  (published) => [
    Array.from({ length: dataOf(published).version }, (_, i) => ({
      dataVersion: i + 1,
      result: shape(published.store, published.store.data.read(i + 1)),
    })),
  ];

const baskets = ofIndices<Snapshot>('reviews', (snapshot) => ({ ...snapshot, candidates: undefined }));
const records = ofIndices<Snapshot>('reviews', ({ review, rules, candidates }) => ({
  review,
  rules,
  candidates,
}));
const periods = ofIndices<LevelPeriod>('levels', (period) => ({ ...period, levels: undefined }));

const RESULT_VIEWS: Record<string, ViewRows> = {
  *reviews(published) {
    for (const index of published.indices())
      yield published.entries(index, 'reviews').map((entry) => ({
        ...entry,
        index,
        result: { ...published.review(index, entry.name), candidates: undefined },
      }));
  },
  members: baskets,
  candidates: records,
  checks: records,
  *levels(published) {
    for (const index of published.indices().filter((name) => published.ledger(name, 'levels'))) {
      const all = published.periods(index);
      yield Object.entries({ MXN: inPesos, USD: inDollars }).map(([currency, levelsOf]) => {
        const effects = effectsOnLevels(published, index, { currency: currency as Currency });
        return {
          index,
          result: markLevels(all.flatMap(levelsOf), effects).map((level) => ({ ...level, currency })),
        };
      });
    }
  },
  divisor_changes: periods,
  member_changes: periods,
  alerts: periods,
  async *liquidity(published) {
    for (const entry of published.monthEnds())
      yield [{ ...entry, result: readResult<MonthEnd>(published.store, entry) }];
    for (const months of groupBy(published.deferredMonths(), yearOf).values())
      yield (await measureDeferred(published, months)).map((result) => ({
        version: 1,
        dataVersion: result.provenance.dataVersion,
        result,
      }));
  },
  findings: (published) => [
    dataFindings(published.store, dataOf(published)).map((finding) => ({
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
  const { tables } = dataOf(published);
  const of = (name: string): string => {
    const table = name as keyof typeof tables;
    return tableQuery(published.store, table, withData ? tables[table] : []);
  };
  return view === 'facts'
    ? `WITH daily AS (${of('daily')}), trades AS (${of('trades')})\n${namedQuery('facts')}`
    : of(view);
}

async function fill(db: Database, published: Published, view: string): Promise<void> {
  const source = RESULT_VIEWS[view];
  await db.run(
    `DELETE FROM stored; CREATE TABLE ${quoteName(view)} AS ${source ? resultQuery(view) : inputQuery(published, view, true)}`,
  );
  for await (const batch of source?.(published) ?? []) {
    const rows = batch.map(({ index, version, dataVersion, result }) => ({
      index,
      version,
      data_version: dataVersion,
      result: worded(result),
    }));
    await db.run('DELETE FROM stored');
    await db.run(namedQuery('views/stored'), { rows: JSON.stringify(rows) });
    await db.run(`INSERT INTO ${quoteName(view)} ${resultQuery(view)}`);
  }
}

/**
 * Copies the wanted views into memory, so that the query itself needs no file. Each of the others can be listed
 * and described, but reading it is an error: an empty answer would be a wrong one.
 */
export async function createViews(
  db: Database,
  published: Published,
  wanted: readonly string[],
): Promise<void> {
  await db.run('CREATE TABLE stored ("index" VARCHAR, version INTEGER, data_version INTEGER, result JSON)');
  for (const view of VIEW_NAMES) {
    if (wanted.includes(view)) {
      await fill(db, published, view);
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
