import { pruneStore } from '../../store/upkeep/prune.js';
import type { Store } from '../../store/store.js';
import type { Format } from '../options.js';
import { print } from '../output.js';

export interface PruneFlags {
  keepDays: number;
  dryRun?: boolean;
  format: Format;
}

export function prune(store: Store, { keepDays, dryRun, format }: PruneFlags): void {
  const rows = pruneStore(store, keepDays, dryRun);
  print(format, {
    json: rows,
    rows,
    columns: [
      { key: 'what', title: dryRun ? 'Would remove' : 'Removed' },
      { key: 'count', title: 'Count', readable: String },
      { key: 'bytes', title: 'Size', readable: (bytes) => `${Math.ceil(Number(bytes) / 1000)} kB` },
    ],
    footer: ['Whatever was written in the last 24 hours stays, since a run may be about to publish it.'],
  });
}
