import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Refusal } from '../../methodology/errors.js';
import { differenceOf, withDifference, type Difference } from './difference.js';
import { createAtomically, DamagedFile, listFolder, readIfPresent, sha256, type Folders } from './files.js';
import { checkFormat, FORMAT, markFormat } from './format.js';
import { headNumber, noteHead } from './heads.js';
import type { Objects } from './objects.js';

/** After so many differences from one whole manifest, the next is whole again. */
const MOST_DIFFERENCES = 100;

/** Release 0.1.0 knows only the seal of format 1, so even a worker of it that is already running builds on no other. */
const seal = (format: number, body: string): string =>
  `{${format === 1 ? '' : `"format":${format},`}"sha256":"${sha256(body)}","body":${body}}\n`;

/** A manifest as its difference from an earlier, whole one. */
interface Amendment {
  amends: number;
  hash: string;
  difference: Difference;
}

const isAmendment = (body: unknown): body is Amendment => 'amends' in (body as object);

/** One file of a sequence. */
interface Sealed {
  format: number;
  hash: string;
  body: unknown;
}

/**
 * Numbered, immutable manifests, each sealed with its own hash. The highest number is the current one. No number is
 * used twice: nothing follows a lost manifest until it is restored, or a person gives it up with an empty `N.lost`.
 */
export class Sequence<T> {
  private readonly folder: string;
  /** The whole manifest that was last amended, so that a walk through the sequence reads it once. */
  private amended?: Sealed;

  constructor(
    private readonly store: Folders & { objects: Objects },
    /** Its folder within the store. */
    readonly name: readonly string[],
  ) {
    this.folder = join(store.root, ...name);
  }

  path(number: number): string {
    return join(this.folder, `${String(number).padStart(6, '0')}.json`);
  }

  /** Those of the manifests that are there, in order. */
  numbers(extension = 'json'): number[] {
    return listFolder(this.folder)
      .filter((name) => /^\d{6}\./.test(name) && name.slice(7) === extension)
      .map((name) => parseInt(name, 10));
  }

  has(number: number): boolean {
    return existsSync(this.path(number));
  }

  /** 0 when nothing is published. */
  lastNumber(): number {
    return this.numbers().at(-1) ?? 0;
  }

  /** The highest that was ever used, whether or not its manifest is still there. */
  highestNumber(): number {
    return Math.max(headNumber(this.store, this.name), this.lastNumber(), this.numbers('lost').at(-1) ?? 0);
  }

  isGivenUp(number: number): boolean {
    return !this.has(number) && existsSync(this.tombstone(number));
  }

  /** The numbers that are neither there nor given up. `atLeast` is one that is known to have been used. */
  lost(atLeast = 0): number[] {
    // The count comes first, so that a manifest published meanwhile is not taken for lost.
    const length = Math.max(atLeast, this.highestNumber());
    const known = new Set([...this.numbers(), ...this.numbers('lost')]);
    return Array.from({ length }, (_, i) => i + 1).filter((number) => !known.has(number));
  }

  /** Going on from an older manifest would quietly undo what the newest held. */
  refuseIfNewestLost(atLeast = 0): void {
    const lost = this.lost(atLeast);
    const last = lost.length > 0 ? this.lastNumber() : 0;
    const newest = lost.filter((number) => number > last);
    if (newest.length === 0) return;
    const paths = (of: (number: number) => string): string => newest.map(of).join(', ');
    throw new Refusal(
      `The store has lost ${paths((number) => this.path(number))}, so nothing was written. Restore from a backup. ` +
        `With no backup, give up what was lost by creating the empty file ${paths((number) => this.tombstone(number))}, and try again.`,
    );
  }

  /** False if another process took the number first. */
  isFree(number: number): boolean {
    this.refuseIfNewestLost();
    return number > this.highestNumber();
  }

  sealed(number: number): Sealed {
    const text = readIfPresent(this.path(number))?.toString();
    if (text === undefined) throw new DamagedFile(this.path(number), 'is missing');
    const [start = '', format = '1', hash = ''] =
      /^\{(?:"format":(\d+),)?"sha256":"(\w+)","body":/.exec(text) ?? [];
    const body = text.slice(start.length, -2);
    if (Number(format) <= FORMAT && seal(Number(format), body) === text)
      return { format: Number(format), hash, body: JSON.parse(body) };
    // A later release may have taken the store over since this process opened it.
    checkFormat(this.store);
    throw new DamagedFile(this.path(number), 'does not match its hash');
  }

  read(number: number): T {
    const body = this.sealed(number).body;
    if (!isAmendment(body)) return body as T;
    if (this.amended?.hash !== body.hash) this.amended = this.sealed(body.amends);
    if (this.amended.hash !== body.hash)
      throw new DamagedFile(this.path(body.amends), `is not the one that number ${number} builds on`);
    return withDifference(this.amended.body, body.difference) as T;
  }

  latest(): T | undefined {
    return this.findLast(() => true);
  }

  findLast(wanted: (manifest: T) => boolean): T | undefined {
    for (let number = this.lastNumber(); number > 0; number--) {
      if (this.isGivenUp(number)) continue;
      const manifest = this.read(number);
      if (wanted(manifest)) return manifest;
    }
    return undefined;
  }

  /** False if another process took the number first: read its manifest and decide again. */
  publish(number: number, manifest: T): boolean {
    if (!this.isFree(number)) return false;
    markFormat(this.store);
    this.store.objects.sync();
    const text = seal(FORMAT, this.shortest(number, JSON.stringify(manifest)));
    if (!createAtomically(this.store.scratch, this.path(number), text)) return false;
    noteHead(this.store, this.name, number);
    return true;
  }

  private tombstone(number: number): string {
    return this.path(number).replace(/json$/, 'lost');
  }

  /** An amendment of the last whole manifest if that saves half, so that no reader needs more than two files. */
  private shortest(number: number, whole: string): string {
    if (!this.has(number - 1)) return whole;
    const previous = this.sealed(number - 1).body;
    const amends = isAmendment(previous) ? previous.amends : number - 1;
    if (number - amends > MOST_DIFFERENCES) return whole;
    const { hash, body } = this.sealed(amends);
    const amendment: Amendment = { amends, hash, difference: differenceOf(body, JSON.parse(whole)) };
    const text = JSON.stringify(amendment);
    return text.length < whole.length / 2 ? text : whole;
  }
}
