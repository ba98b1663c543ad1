// Files that people trade on must say when the results behind them predate a correction.
import { yearOf } from '../methodology/dates.js';
import type { Source } from '../methodology/market/market.js';
import { dataVersion } from '../store/data.js';
import { monthEndLedger, type Entry } from '../store/results.js';
import { changedInputs } from './diff-rows.js';
import type { Suspect } from './diff-trace.js';
import type { Published } from './published.js';

/** The data version that a reader sees: the latest, or that of `--as-of`. */
export const dataOf = ({ store, asOf }: Published) =>
  dataVersion(store, asOf === Infinity ? undefined : asOf);

const spansOf = (entries: readonly Entry[]): Suspect[] =>
  entries.flatMap(({ name, reads }) =>
    reads.flatMap((read) => {
      const [source, from, to, more] = read.split(' ');
      return from && to && !more && /^\d{4}-/.test(from)
        ? [{ source: source as Source, from, to, reader: name }]
        : [];
    }),
  );

/** A warning if rows that an index's published results read have been loaded anew since. */
export async function stalenessOf(published: Published, name: string): Promise<string[]> {
  const { store, asOf } = published;
  const upTo = dataOf(published).version;
  const { scope } = published.address(name);
  for (const kind of ['reviews', 'levels'] as const) {
    const ledger = published.ledger(name, kind);
    if (!ledger || ledger.dataVersion >= upTo) continue;
    const months = new Set(
      ledger.entries.flatMap(({ reads }) =>
        reads.filter((read) => read.startsWith('month-end ')).map((read) => read.slice(-7)),
      ),
    );
    const checks = [{ entries: ledger.entries, after: ledger.dataVersion }];
    for (const year of new Set([...months].map(yearOf))) {
      const monthEnds = monthEndLedger(store, scope, year).findLast((one) => one.dataVersion <= asOf);
      const entries = monthEnds?.entries.filter((entry) => months.has(entry.name)) ?? [];
      // A month-end that was measured again and came out the same leaves the reviews standing.
      const restated = entries.some((entry) => entry.dataVersion > ledger.dataVersion);
      checks.push({
        entries,
        after: restated ? ledger.dataVersion : Math.max(ledger.dataVersion, monthEnds?.dataVersion ?? 0),
      });
    }
    for (const { entries, after } of checks) {
      const [changed] = await changedInputs(store, spansOf(entries), { after, upTo });
      if (!changed) continue;
      return [
        `The ${kind} of ${name} predate data version ${changed.dataVersion}, which changed ${changed.table} rows that they rest on. Run "bmv replay" to bring them up to date.`,
      ];
    }
  }
  return [];
}
