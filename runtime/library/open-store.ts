import { resolve } from 'node:path';
import { recordsOf, type TypedTable, withMarkColumns } from '../../analysis/typed-table.js';
import type { Marks } from '../../ledger/reading/figures.js';
import { ask, askAtOnce, type Marked, withMarks } from '../../ledger/reading/gate.js';
import type { Published } from '../../ledger/reading/published.js';
import { UsageError } from '../../methodology/errors.js';

import { inEnglish, worded } from '../../notices/words.js';
import { Store } from '../../store/store.js';
import * as is from './arguments.js';
import { checked } from './arguments.js';
import { liquidityAtOnce } from './liquidity.js';
import { questionsOf } from './questions.js';
import type { IndexStore, OpenOptions } from './types.js';

const arrowOf = async (table: TypedTable) => (await import('../../analysis/arrow.js')).toArrow(table);

/** A store holds nothing open, so there is nothing to close. DuckDB, Arrow and Temporal load when first needed. */
export function openStore(folder: string, settings: OpenOptions = {}): IndexStore {
  checked('folder', is.text, folder);
  const { create, asOf } = checked('options', is.openOptions, settings);
  const notify = settings.onNotice ?? ((message) => void process.stderr.write(`${message}\n`));
  const store = create ? Store.openOrCreate(folder) : Store.open(folder);
  const results = { store, asOf };
  // Refuses a data version that the store lacks.
  askAtOnce(results, () => undefined);
  const idOf = (index: string): string => checked('index', is.indexId, index);

  function requireLatest(): void {
    if (asOf) throw new UsageError(`A store opened as of data version ${asOf} is for reading only.`);
  }

  function told<Answer extends object>(marked: Marked<Answer>): Answer & Marks {
    for (const notice of marked.notices) notify(`warning: ${inEnglish(notice)}`);
    return withMarks(marked);
  }

  /** A stored result carries its own warnings, so only the reasons for its marks are told. */
  const stored = <Answer extends object>(question: (published: Published) => Answer): Answer & Marks =>
    told(askAtOnce(results, (published) => question(published.behind)));

  async function query(sql: string, parameters: readonly string[] = []): Promise<TypedTable> {
    const { queryViews } = await import('../../analysis/query.js');
    const [text, values] = [checked('query', is.text, sql), checked('parameters', is.texts, parameters)];
    return told(await ask(results, (published) => queryViews(published, text, values)));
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
    async close(day, options = {}) {
      requireLatest();
      const given = checked('options', is.closeOptions, options);
      return (await import('./replay.js')).close(store, checked('day', is.day, day), given, notify);
    },
    indices: () => askAtOnce(results, (published) => published.indices()).answer,
    liquidity(month, options = {}) {
      const { version } = checked('options', is.versionOptions, options);
      return worded(
        stored((published) => liquidityAtOnce(published, checked('month', is.month, month), version)),
      );
    },
    review(index, review, options = {}) {
      const month = checked('review', is.month.optional(), review);
      const { version } = checked('options', is.versionOptions, options);
      return worded(
        stored((published) => published.review(published.reviewedAs(idOf(index), month), month, version)),
      );
    },
    levels(index, options = {}) {
      const { currency, version } = checked('options', is.levelOptions, options);
      return stored((published) => published.levels(idOf(index), currency, version));
    },
    ...questionsOf(results, notify),
    async table(name, index, options = {}) {
      const { exportTable } = await import('../../analysis/export/export.js');
      const table = await exportTable(
        results,
        name,
        [idOf(index)],
        checked('options', is.tableOptions, options),
      );
      return arrowOf(withMarkColumns(told(table)));
    },
    sql: async (sql, parameters) => recordsOf(await query(sql, parameters)),
    sqlTable: async (sql, parameters) => arrowOf(await query(sql, parameters)),
  };
}
