// What people have accepted, and what waits for that. Both lie outside the hashed content.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { currentUser } from './data/audit.js';
import { createAtomically, readJsonIfPresent, replaceAtomically, sha256, syncFolder } from './disk/files.js';
import type { Store } from './store.js';

/** A finding, or a new engine's restatements. */
export interface Objection {
  id: string;
  /** With other figures, a finding is a new one. */
  detail?: string;
  message: string;
}

export interface Acceptance extends Objection {
  reason: string;
  user: string;
  at: string;
}

export const keyOf = ({ id, detail = '' }: Objection): string => `${id} ${detail}`;

const pathOf = (store: Store, folder: string, name: string): string =>
  join(store.root, folder, `${sha256(name).slice(0, 32)}.json`);

const readAll = <T>(store: Store, folder: string): T[] =>
  store.list(folder).flatMap((name) => readJsonIfPresent<T>(join(store.root, folder, name)) ?? []);

export const acceptances = (store: Store): Map<string, Acceptance> =>
  new Map(readAll<Acceptance>(store, 'accepted').map((one) => [keyOf(one), one]));

/** The first reason given stands. */
export function accept(store: Store, { id, detail, message }: Objection, reason: string): void {
  const acceptance: Acceptance = {
    id,
    detail,
    message,
    reason,
    user: currentUser(),
    at: new Date().toISOString(),
  };
  createAtomically(store.scratch, pathOf(store, 'accepted', keyOf(acceptance)), JSON.stringify(acceptance));
  syncFolder(store.root);
}

/** Says what keeps a ledger from being published. With no objections, nothing does. */
export function hold(store: Store, ledger: string, objections: readonly Objection[]): void {
  const path = pathOf(store, 'held', ledger);
  if (objections.length === 0) return rmSync(path, { force: true });
  const held = objections.map(({ id, detail, message }) => ({ id, detail, message }));
  replaceAtomically(store.scratch, path, JSON.stringify({ ledger, objections: held }));
}

export const heldObjections = (store: Store): Objection[] =>
  readAll<{ objections: Objection[] }>(store, 'held').flatMap(({ objections }) => objections);
