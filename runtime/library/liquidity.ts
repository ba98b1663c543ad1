import { execFileSync } from 'node:child_process';
import type { Published, Versioned } from '../../ledger/reading/published.js';
import type { Month } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import type { MonthEnd } from '../../methodology/results.js';
import { assetPath } from '../../store/assets.js';

/** The library answers at once and DuckDB does not, so a month-end that a backtest left out is measured in a process of its own. */
export function liquidityAtOnce(published: Published, month: Month, version?: number): Versioned<MonthEnd> {
  if (!published.deferredMonths().includes(month)) return published.monthEnd(month, version);
  const program = assetPath('dist/runtime/library/measure-month-end.js');
  const args = [
    program,
    published.store.root,
    month,
    String(published.data().version),
    String(version ?? ''),
  ];
  const json = execFileSync(process.execPath, args, { encoding: 'utf8', maxBuffer: Infinity });
  const answer = JSON.parse(json) as Versioned<MonthEnd> | { refusal: string };
  if ('refusal' in answer) throw new Refusal(answer.refusal);
  published.useOnDemand(answer);
  return answer;
}
