// Follows the input hashes that two results stored, through the results they read, down to the input tables.
import { cached, unique } from '../../methodology/collections.js';
import { earliest, FAR_AHEAD, LONG_AGO, yearOf } from '../../methodology/dates.js';
import type { Source, Span } from '../../methodology/market/market.js';
import { OFFICIAL } from '../../methodology/results.js';
import { indexLedger, monthEndLedger, readStored, type Entry, type Ledger } from '../../store/results.js';
import type { Sequence } from '../../store/sequence.js';
import type { Store } from '../../store/store.js';
import { entryWithContent } from './history.js';

/** Days of an input whose hash differs, and the result that read them. */
export interface Suspect extends Span {
  source: Source;
  reader: string;
}

type Subject = { kind: 'month-end' } | { kind: 'reviews' | 'levels'; index: string };
type Inputs = Record<string, string>;

/** Reads of the form `source from to`. */
export const SPAN = /^(\w+) (\d{4}-\d\d-\d\d) (\d{4}-\d\d-\d\d)$/;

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
    for (const read of unique([...Object.keys(before), ...Object.keys(after)])) {
      if (before[read] === after[read]) continue;
      if (SPAN.test(read)) this.suspect(read, reader, subject.kind === 'levels' ? older.reads : undefined);
      else this.followRead(subject, reader, read, before, after);
    }
  }

  /** Levels go on growing, and days after those that the older ones read are no cause of a restatement. */
  private suspect(read: string, reader: string, olderReads?: readonly string[]): void {
    const [, source = '', from = '', to = ''] = SPAN.exec(read) ?? [];
    const limit = olderReads?.find((one) => one.startsWith(`${source} `))?.slice(-10) ?? to;
    this.suspects.push({ source: source as Source, from, to: earliest(to, limit), reader });
  }

  private followRead(subject: Subject, reader: string, read: string, before: Inputs, after: Inputs): void {
    const [kind = '', name = ''] = read.split(' ');
    const [was, now] = [before[read], after[read]];
    if (kind === 'engine') this.notes.add(`The engine changed from ${was} to ${now}.`);
    if (kind === 'rules') this.rules.add(name);
    if (kind === 'dates' && subject.kind === 'reviews') {
      for (const source of ['decisions', 'holidays'] as const)
        this.suspects.push({ source, from: LONG_AGO, to: FAR_AHEAD, reader: `the dates of ${reader}` });
    }
    // A result that only one side read follows from some other difference.
    if (was === undefined || now === undefined) return;
    if (kind === 'month-end') this.followResults({ kind }, reader, was, now, yearOf(name));
    if (kind === 'review' || kind === 'reviews')
      this.followResults({ kind: 'reviews', index: name }, reader, was, now);
    if (subject.kind !== 'levels') return;
    if (kind === 'snapshot') this.followResults({ ...subject, kind: 'reviews' }, reader, was, now);
    if (kind === 'previous') this.followResults(subject, reader, was, now);
    if (kind === 'underlying' && this.underlying)
      this.followResults({ kind: 'levels', index: this.underlying }, reader, was, now);
  }

  private followResults(subject: Subject, reader: string, was: string, now: string, year = 0): void {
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
