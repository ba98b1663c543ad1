import { execFileSync } from 'node:child_process';
import { pathToFileURL } from 'node:url';
import type { Published, Versioned } from '../../ledger/reading/published.js';
import type { Month } from '../../methodology/dates.js';
import type { MonthEnd } from '../../methodology/results.js';
import { assetPath } from '../../store/assets.js';

const MEASURE = `
  const [dist, root, month, dataVersion] = process.argv.slice(1);
  const [{ measureDeferred }, { Published }, { Store }] = await Promise.all(
    ['analysis/deferred.js', 'ledger/published.js', 'store/store.js'].map((file) => import(new URL(file, dist))),
  );
  const [monthEnd] = await measureDeferred(new Published(Store.open(root)), [month], Number(dataVersion));
  process.stdout.write(JSON.stringify(monthEnd));`;

/** The library answers at once and DuckDB does not, so a month-end that a backtest left out is measured in a process of its own. */
export function liquidityOf(published: Published, month: Month, version?: number): Versioned<MonthEnd> {
  if ((version ?? 1) > 1 || !published.deferredMonths().includes(month))
    return published.monthEnd(month, version);
  const args = [
    `${pathToFileURL(assetPath('dist')).href}/`,
    published.store.root,
    month,
    String(published.monthEndVersion()),
  ];
  const json = execFileSync(process.execPath, ['--input-type=module', '--eval', MEASURE, ...args], {
    maxBuffer: Infinity,
  });
  return JSON.parse(json.toString()) as Versioned<MonthEnd>;
}
