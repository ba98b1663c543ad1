import { resolve } from 'node:path';
import { recordsOf, type TypedTable } from '../../analysis/typed-table.js';
import { Published } from '../../ledger/reading/published.js';
import { UsageError } from '../../methodology/errors.js';
import { inEnglish, worded } from '../../notices/words.js';
import { Store } from '../../store/store.js';
import * as is from './arguments.js';
import { checked } from './arguments.js';
import { liquidityOf } from './liquidity.js';
import type { IndexStore, OpenOptions } from './types.js';

const arrowOf = async (table: TypedTable) => (await import('../../analysis/arrow.js')).toArrow(table);

/** A store holds nothing open, so there is nothing to close. DuckDB, Arrow and Temporal load when first needed. */
export function openStore(folder: string, settings: OpenOptions = {}): IndexStore {
  checked('folder', is.text, folder);
  const { create, asOf } = checked('options', is.openOptions, settings);
  const notify = settings.onNotice ?? ((message) => void process.stderr.write(`${message}\n`));
  const store = create ? Store.openOrCreate(folder) : Store.open(folder);
  const published = new Published(store, asOf);
  const idOf = (index: string): string => checked('index', is.indexId, index);

  function requireLatest(): void {
    if (asOf) throw new UsageError(`A store opened as of data version ${asOf} is for reading only.`);
  }

  async function query(sql: string, parameters: readonly string[] = []): Promise<TypedTable> {
    const { queryViews } = await import('../../analysis/query.js');
    return queryViews(published, checked('query', is.text, sql), checked('parameters', is.texts, parameters));
  }

  return {
    async load(paths, options = {}) {
      requireLatest();
      const files = checked('paths', is.text.array().min(1), [paths].flat()).map((path) => resolve(path));
      const request = { ...checked('options', is.loadOptions, options), paths: files };
      return (await import('../../ingest/load.js')).load(store, request);
    },
    async replay(options = {}) {
      requireLatest();
      return (await import('./replay.js')).replay(
        store,
        checked('options', is.replayOptions, options),
        notify,
      );
    },
    indices: () => published.indices(),
    liquidity: (month, options = {}) =>
      worded(
        liquidityOf(
          published,
          checked('month', is.month, month),
          checked('options', is.versionOptions, options).version,
        ),
      ),
    review: (index, review, options = {}) =>
      worded(
        published.review(
          published.reviewedAs(idOf(index), review),
          checked('review', is.month.optional(), review),
          checked('options', is.versionOptions, options).version,
        ),
      ),
    levels(index, options = {}) {
      const { currency, version } = checked('options', is.levelOptions, options);
      return published.levels(idOf(index), currency, version);
    },
    async forecast(index, options = {}) {
      const { forecast } = await import('../../analysis/forecast/forecast.js');
      return worded(await forecast(published, idOf(index), checked('options', is.forecastOptions, options)));
    },
    async table(name, index, options = {}) {
      const { exportTable } = await import('../../analysis/export/export.js');
      const table = await exportTable(
        published,
        name,
        [idOf(index)],
        checked('options', is.tableOptions, options),
      );
      for (const warning of table.warnings) notify(`warning: ${inEnglish(warning)}`);
      return arrowOf(table);
    },
    sql: async (sql, parameters) => recordsOf(await query(sql, parameters)),
    sqlTable: async (sql, parameters) => arrowOf(await query(sql, parameters)),
  };
}
