// Follows the input hashes that two results stored, through the results they read, down to the input tables.
import { entryWithContent } from './history.js';
import { isDependency, readNamed, readsOfKind, type Dependency, type Read } from '../inputs/reads.js';
import { cached, unique } from '../../methodology/collections.js';
import { earliest, FAR_AHEAD, LONG_AGO, yearOf } from '../../methodology/dates.js';
import type { RowKind, Span } from '../../methodology/market/read-log.js';
import { OFFICIAL } from '../../methodology/results.js';
import { indexLedger, monthEndLedger, readStored, type Entry, type Ledger } from '../../store/results.js';
import type { Sequence } from '../../store/disk/sequence.js';
import type { Store } from '../../store/store.js';

/** Days of an input whose hash differs, and the result that read them. */
export interface Suspect extends Span {
  source: RowKind;
  reader: string;
}

/** The hashes of one input in two results. A result that did not read it has none. */
type Hashes = [was: string | undefined, now: string | undefined];
type Subject = { kind: 'month-end' } | { kind: 'reviews' | 'levels'; index: string };

export class Trace {
  readonly suspects: Suspect[] = [];
  /** Causes that are not rows of a table. */
  readonly notes = new Set<string>();
  /** The indices whose rules differ. */
  readonly rules = new Set<string>();
  /** The oldest data version that any result on the way was calculated from. */
  oldest = Infinity;
  private readonly followed = new Set<string>();
  private readonly found = new Map<string, Entry | undefined>();

  constructor(
    private readonly store: Store,
    private readonly scope: string,
    /** The index that a leveraged one follows. */
    private readonly underlying?: string,
  ) {}

  follow(subject: Subject, older: Entry, newer: Entry): void {
    const pair = older.content + newer.content;
    if (older.content === newer.content || this.followed.has(pair)) return;
    this.followed.add(pair);
    this.oldest = Math.min(this.oldest, older.dataVersion);
    const reader =
      subject.kind === 'month-end'
        ? `month-end ${older.name}`
        : `${subject.index} ${subject.kind === 'levels' ? 'levels from ' : ''}${older.name}`;
    const [before, after] = [readStored(this.store, older).inputs, readStored(this.store, newer).inputs];
    for (const name of unique([...Object.keys(before), ...Object.keys(after)])) {
      const hashes: Hashes = [before[name], after[name]];
      if (hashes[0] === hashes[1]) continue;
      if (isDependency(name)) this.followDependency(subject, reader, name, hashes);
      else this.followRead(readNamed(name), reader, hashes, subject.kind === 'levels' ? older.reads : []);
    }
  }

  private followRead(read: Read, reader: string, hashes: Hashes, olderLevels: readonly string[]): void {
    switch (read.kind) {
      case 'engine':
        return void this.notes.add(`The engine changed from ${hashes[0]} to ${hashes[1]}.`);
      case 'policies':
        // Results of formats 1 and 2 counted them as part of the engine.
        if (hashes.every(Boolean)) this.notes.add('The built-in policies or holidays changed.');
        return;
      case 'rules':
        return void this.rules.add(read.index);
      case 'month-end':
        return this.followResults(read, reader, hashes, yearOf(read.month));
      case 'review':
      case 'reviews':
        return this.followResults({ kind: 'reviews', index: read.index }, reader, hashes);
      case 'rows': {
        // Levels go on growing, and days after those that the older ones read are no cause of a restatement.
        const { source, from, to } = read;
        const older = readsOfKind('rows', olderLevels).find((one) => one.source === source);
        this.suspects.push({ source, from, to: earliest(to, older?.to ?? to), reader });
      }
    }
  }

  private followDependency(subject: Subject, reader: string, dependency: Dependency, hashes: Hashes): void {
    if (dependency === 'dates' && subject.kind === 'reviews') {
      for (const source of ['decisions', 'holidays'] as const)
        this.suspects.push({ source, from: LONG_AGO, to: FAR_AHEAD, reader: `the dates of ${reader}` });
    }
    if (subject.kind !== 'levels') return;
    if (dependency === 'snapshot') this.followResults({ ...subject, kind: 'reviews' }, reader, hashes);
    if (dependency === 'previous') this.followResults(subject, reader, hashes);
    if (dependency === 'underlying' && this.underlying)
      this.followResults({ kind: 'levels', index: this.underlying }, reader, hashes);
  }

  private followResults(subject: Subject, reader: string, [was, now]: Hashes, year = 0): void {
    // A result that only one side read follows from some other difference.
    if (was === undefined || now === undefined) return;
    const ledgerIn = (scope: string): Sequence<Ledger> =>
      subject.kind === 'month-end'
        ? monthEndLedger(this.store, scope, year)
        : indexLedger(this.store, scope, subject.index, subject.kind);
    // A what-if takes over official results, and with them the hashes of what those read.
    const find = (hash: string): Entry | undefined =>
      cached(
        this.found,
        hash,
        () => entryWithContent(ledgerIn(this.scope), hash) ?? entryWithContent(ledgerIn(OFFICIAL), hash),
      );
    const [older = [], newer = []] = [was, now].map((hashes) =>
      hashes.split(',').flatMap((hash) => find(hash) ?? []),
    );
    for (const entry of older) {
      const match = newer.find(({ name }) => name === entry.name);
      if (match) this.follow(subject, entry, match);
    }
    if (subject.kind !== 'month-end' && (older.length === 0) !== (newer.length === 0)) {
      this.notes.add(
        `${reader} had earlier ${subject.kind} of ${subject.index} to build on in only one version: the history starts at another date.`,
      );
    }
  }
}
