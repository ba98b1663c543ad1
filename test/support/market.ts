// Hand-made markets, loaded into a store and run through the whole pipeline in this process.
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';
import { load } from '../../ingest/load.js';
import { ask, withMarks, withWarnings } from '../../ledger/reading/gate.js';
import { Published } from '../../ledger/reading/published.js';
import { worded } from '../../notices/words.js';
import { runCalculation } from '../../runtime/run.js';
import { Store } from '../../store/store.js';
import { folderWith, tempFolder } from './cli.js';
import { withShorthands } from './rows/shorthands.js';
import { tablesOf } from './rows/tables.js';

export * from './rows/tables.js';

function csv(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return stringify(rows, { header: true, columns, cast: { boolean: String } });
}

/** A store with what it has published. */
export class TestMarket extends withShorthands(Published) {
  constructor() {
    super(Store.openOrCreate(join(tempFolder(), 'store')));
  }

  /** Loads tables, given as lists of rows by name, as a new data version. */
  load(tables) {
    const files = Object.entries(tables)
      .filter(([, rows]) => rows.length > 0)
      .map(([name, rows]) => [`${name}.csv`, csv(rows)]);
    return load(this.store, { paths: [folderWith(Object.fromEntries(files))] });
  }

  /** An answer with its notices in English, as a command gives it. */
  async answer(question) {
    return worded(
      withMarks(
        withWarnings(
          await ask(this, async (published) => ({ warnings: [], ...(await question(published)) })),
        ),
      ),
    );
  }

  /** The report of a run. A step that fails throws its message. */
  async run(request) {
    const report = await runCalculation(this.store, request, { inProcess: true });
    const failures = report.steps.flatMap(({ failure }) => failure?.message ?? []);
    if (failures.length > 0) throw new Error(failures.join('\n'));
    return report;
  }

  replay(from, to, indices = undefined, more = {}) {
    return this.run({ kind: 'replay', from, to, indices, ...more });
  }

  runReview(review, indices = undefined, more = {}) {
    return this.run({ kind: 'review', review, indices, ...more });
  }
}

/** A loaded market. `tablesOf` describes the argument. */
export async function marketOf(description) {
  const market = new TestMarket();
  await market.load(tablesOf(description));
  return market;
}
