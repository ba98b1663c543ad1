// What people have accepted, what waits for that, and what official levels have cleared. All lie outside the hashed content.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Notice } from '../notices/notice.js';
import { currentUser } from './data/audit.js';
import { createAtomically, readJsonIfPresent, replaceAtomically, sha256, syncFolder } from './disk/files.js';
import { markFormat } from './disk/format.js';
import type { Store } from './store.js';
import { upgradeNamed } from './upgrade/records.js';

/** A stretch of a finding, or a new engine's restatements. */
export interface Acceptable {
  id: string;
  finding: Notice;
}

export interface Acceptance extends Acceptable {
  reason: string;
  user: string;
  at: string;
}

/** Only figures and names: neither the wording nor the guess at the mistake is what a person has accepted. */
const figuresOf = ({ facts = {} }: Notice): string[] =>
  Object.entries(facts).flatMap(([name, fact]) => {
    if (name === 'dates') return [];
    return fact && typeof fact === 'object' && 'code' in fact
      ? figuresOf(fact)
      : `${name}=${JSON.stringify(fact)}`;
  });

/** With other figures, a finding is a new one. */
export const keyOf = ({ id, finding }: Acceptable): string =>
  [id, ...('spoils' in finding ? figuresOf(finding).sort() : [])].join(' ');

const pathOf = (store: Store, folder: string, name: string): string =>
  join(store.root, folder, `${sha256(name).slice(0, 32)}.json`);

const readAll = <T>(store: Store, folder: string): T[] =>
  store
    .list(folder)
    .filter((name) => name.endsWith('.json'))
    .flatMap((name) => readJsonIfPresent<T>(join(store.root, folder, name)) ?? []);

export const acceptances = (store: Store): Map<string, Acceptance> =>
  new Map(
    readAll<Acceptance>(store, 'accepted')
      .map(upgradeNamed)
      .map((one) => [keyOf(one), one]),
  );

/** The first reason given stands. */
export function accept(store: Store, { id, finding }: Acceptable, reason: string): void {
  const acceptance: Acceptance = { id, finding, reason, user: currentUser(), at: new Date().toISOString() };
  markFormat(store);
  createAtomically(store.scratch, pathOf(store, 'accepted', keyOf(acceptance)), JSON.stringify(acceptance));
  syncFolder(store.root);
}

/** Says what keeps a ledger from being published. With no causes, nothing does. */
export function hold(store: Store, ledger: string, causes: readonly Acceptable[]): void {
  const path = pathOf(store, 'held', ledger);
  if (causes.length === 0) return rmSync(path, { force: true });
  markFormat(store);
  replaceAtomically(
    store.scratch,
    path,
    JSON.stringify({ ledger, objections: causes.map(({ id, finding }) => ({ id, finding })) }),
  );
}

export const heldLedgers = (store: Store): string[] =>
  readAll<{ ledger: string }>(store, 'held').map(({ ledger }) => ledger);

export const causesOfHolds = (store: Store): Acceptable[] =>
  readAll<{ objections: Acceptable[] }>(store, 'held').flatMap(({ objections }) =>
    objections.map(upgradeNamed),
  );

/** A finding, by its key, that one index's official levels confirm. It is then cleared in every index. */
export interface Clearance {
  key: string;
  by: Notice;
}

/** Says what the step of a ledger has confirmed, in place of what it had before. */
export function clear(store: Store, ledger: string, confirmed: readonly Clearance[]): void {
  const path = pathOf(store, 'cleared', ledger);
  if (confirmed.length === 0) return rmSync(path, { force: true });
  markFormat(store);
  replaceAtomically(store.scratch, path, JSON.stringify({ ledger, confirmed }));
}

export const clearances = (store: Store): Map<string, Notice> =>
  new Map(
    readAll<{ confirmed: Clearance[] }>(store, 'cleared').flatMap(({ confirmed }) =>
      confirmed.map(({ key, by }) => [key, by] as const),
    ),
  );
