import { DamagedFile } from './files.js';
import type { DataManifest } from './manifest.js';
import { everyLedger, type Ledger } from './results.js';
import type { Sequence } from './sequence.js';
import type { Store } from './store.js';

export interface Verification {
  ok: boolean;
  manifests: number;
  objects: number;
  problems: { file: string; problem: string }[];
}

/** Checks every manifest's seal, that every file one names is there, and every stored file against its hash. */
export function verifyStore(store: Store): Verification {
  const problems: Verification['problems'] = [];
  const objects = new Set(store.objects.names());
  let manifests = 0;
  const check = (read: () => void): void => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error;
      if (!problems.some(({ file }) => file === error.path))
        problems.push({ file: error.path, problem: error.problem });
    }
  };
  const walk = <T>(
    sequence: Sequence<T>,
    named: (manifest: T) => (string | undefined)[],
    last = sequence.lastNumber(),
  ): void => {
    for (let number = 1; number <= last; number++, manifests++) {
      check(() => named(sequence.read(number)).forEach((name) => name && objects.add(name)));
    }
  };

  let dataVersions = store.data.lastNumber();
  for (const ledger of everyLedger(store)) {
    walk(ledger, ({ entries, rules, dataVersion }: Ledger) => {
      dataVersions = Math.max(dataVersions, dataVersion);
      return [rules, ...entries.map(({ object }) => object)];
    });
  }
  const files = ({ tables, findings }: DataManifest) => [
    findings,
    ...Object.values(tables)
      .flat()
      .flatMap(({ object, days }) => [object, days]),
  ];
  walk(store.data, files, dataVersions);
  for (const name of objects) check(() => store.objects.read(name));
  return { ok: problems.length === 0, manifests, objects: objects.size, problems };
}
