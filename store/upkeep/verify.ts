import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { auditOf, auditPath } from '../data/audit.js';
import { DELIVERIES, readDelivery } from '../running/deliveries.js';
import { DamagedFile, readJsonIfPresent } from '../disk/files.js';
import { HEADS, readHead } from '../disk/heads.js';
import { isBacked, readReceipt, RECEIPTS } from '../running/inbox.js';
import type { ObjectName } from '../disk/objects.js';

import { Journal } from '../running/journal.js';
import type { Sequence } from '../disk/sequence.js';
import { appliedSchedules, existingIdentity } from '../running/server.js';
import type { Store } from '../store.js';
import { knownLedgers } from './lost.js';
import { verifyOutbox } from './verify-outbox.js';

export interface Verification {
  ok: boolean;
  manifests: number;
  objects: number;
  problems: { file: string; problem: string }[];
}

/** The JSON files in a folder of the store and in those below it. */
export function recordsIn(store: Store, folder: string): string[] {
  const root = join(store.root, folder);
  return (existsSync(root) ? readdirSync(root, { recursive: true, encoding: 'utf8' }) : [])
    .filter((name) => name.endsWith('.json'))
    .sort()
    .map((name) => join(root, name));
}

/** A walk through a store that notes what is damaged and goes on. */
export class StoreWalk {
  readonly problems = new Map<string, string>();
  /** The objects and audit records that some version needs. */
  readonly objects = new Set<ObjectName>();
  readonly audits = new Set<string>();
  manifests = 0;

  constructor(private readonly store: Store) {}

  check(read: () => unknown): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof DamagedFile)) throw error;
      if (!this.problems.has(error.path)) this.problems.set(error.path, error.problem);
    }
  }

  /** Every manifest that is there, or that a head or a ledger says there was. */
  readManifests(): void {
    const { store } = this;
    for (const path of recordsIn(store, HEADS)) this.check(() => readHead(path));
    let dataVersions = 0;
    for (const ledgers of knownLedgers(store)) {
      this.follow(ledgers, 0, ({ entries, rules, dataVersion }) => {
        dataVersions = Math.max(dataVersions, dataVersion);
        this.need(rules, ...entries.map(({ object }) => object));
      });
    }
    this.follow(store.data, dataVersions, (manifest) => {
      const files = Object.values(manifest.tables).flat();
      this.need(
        manifest.findings,
        manifest.builtIn?.object,
        ...files.flatMap(({ object, days }) => [object, days]),
      );
      this.audits.add(auditPath(store, manifest));
      if (!auditOf(store, manifest) && store.data.sealed(manifest.version).format > 1)
        throw new DamagedFile(auditPath(store, manifest), 'is missing');
    });
  }

  /** The small files outside the hashed content, on which other commands would stumble. */
  readRecords(): void {
    const { store } = this;
    const journal = new Journal(store);
    for (const id of journal.ids()) this.check(() => journal.has(id) && journal.read(id));
    this.check(() => existingIdentity(store));
    this.check(() => appliedSchedules(store));
    for (const path of recordsIn(store, DELIVERIES)) this.check(() => readDelivery(path));
    for (const path of ['audit', 'accepted', 'held', 'cleared'].flatMap((folder) => recordsIn(store, folder)))
      this.check(() => readJsonIfPresent(path));
    for (const path of recordsIn(store, RECEIPTS)) {
      this.check(() => {
        const receipt = readReceipt(path);
        if (receipt && !isBacked(store, receipt))
          throw new DamagedFile(path, `is a receipt for ${receipt.name}, whose data the store lacks`);
      });
    }
  }

  private need(...names: (ObjectName | undefined)[]): void {
    for (const name of names) if (name) this.objects.add(name);
  }

  private follow<T>(sequence: Sequence<T>, atLeast: number, visit: (manifest: T) => void): void {
    const numbers = [...sequence.lost(atLeast), ...sequence.numbers()].sort((a, b) => a - b);
    this.manifests += numbers.length;
    for (const number of numbers) this.check(() => visit(sequence.read(number)));
  }
}

/** Checks every manifest's seal, that none is lost, every stored file against its hash, the records beside them, and the outbox. */
export function verifyStore(store: Store): Verification {
  const walk = new StoreWalk(store);
  walk.readManifests();
  const objects = new Set([...store.objects.names(), ...walk.objects]);
  for (const name of objects) {
    // One that nothing needs may be pruned meanwhile.
    if (walk.objects.has(name) || existsSync(store.objects.path(name)))
      walk.check(() => store.objects.read(name));
  }
  walk.readRecords();
  verifyOutbox(store, (read) => walk.check(read));
  const problems = [...walk.problems].map(([file, problem]) => ({ file, problem }));
  return { ok: problems.length === 0, manifests: walk.manifests, objects: objects.size, problems };
}
