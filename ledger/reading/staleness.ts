// The one judge of what is stale: a result is, once anything that it or a result behind it read has changed.
import { cached } from '../../methodology/collections.js';
import { addDays, type Day } from '../../methodology/dates.js';
import { notice, type Notice } from '../../notices/notice.js';
import { type Ledger, readStored } from '../../store/results.js';
import { ENGINE } from '../engine.js';
import { digestOf, hashesOf, SpanDigests } from '../inputs/digests.js';
import { nameOfRead, readNamed, readsOfKind } from '../inputs/reads.js';
import { policiesDigest, rulesOfLedger } from '../inputs/rule-changes.js';
import type { Figure } from './figures.js';
import type { Lineage, Result } from './lineage.js';
import type { Published } from './published.js';
import { rowHashes } from './row-hashes.js';

type RowsRead = ReturnType<typeof readsOfKind<'rows'>>[number];

/** Findings come last, so that the cause that is named is the row and not what was found in it. */
const rowsAmong = (reads: readonly string[]): RowsRead[] =>
  readsOfKind('rows', reads).sort(
    (a, b) => Number(a.source === 'findings') - Number(b.source === 'findings'),
  );

/** A run keeps the other months of a year unchecked, so a month-end is judged by its own key and not by its ledger. */
const isKeyed = ({ kind, entry }: Result): boolean => kind === 'month-end' && entry.engine === ENGINE;

/** The data version that it is known to agree with. */
const checkedOn = (result: Result): number => (isKeyed(result) ? result.entry : result.ledger).dataVersion;

/** The last day whose rules a ledger can have used. A watchlist looks ahead to the next reconstitution. */
const reachOf = ({ kind, ledger, entry }: Result): Day =>
  addDays((ledger.entries.at(-1) ?? entry).to, kind === 'watchlists' ? 366 : 0);

export class Staleness {
  private readonly ofLedgers = new Map<Ledger, Notice | null>();
  private readonly changes = new Map<Result, Notice | null>();

  private readonly hashes = new Map<number, SpanDigests>();
  private readonly policies = new Map<Ledger, string>();
  private latest?: number;

  constructor(
    private readonly published: Published,
    private readonly lineage: Lineage,
  ) {}

  private get now(): number {
    return (this.latest ??= this.published.data().version);
  }

  private hashesOn(version: number): SpanDigests {
    return cached(this.hashes, version, () => rowHashes(this.published.store, version));
  }

  /** The data versions whose rows `changeBehind` will compare. */
  versionsFor(figures: readonly Figure[]): number[] {
    const { now } = this;
    const results = this.lineage.of(figures).filter((result) => checkedOn(result) < now);
    const older = [
      ...results.map((result) => (isKeyed(result) ? now : checkedOn(result))),
      ...figures.flatMap((one) => (one.kind === 'on-demand' && one.dataVersion < now ? one.dataVersion : [])),
    ];
    return older.length > 0
      ? [...older.filter((version) => this.published.store.data.has(version)), now]
      : [];
  }

  /** The first change found, if the figure is stale. */
  changeBehind(figure: Figure): Notice | undefined {
    if (figure.kind === 'on-demand')
      return this.changedRules(figure) ?? this.changedRows(figure.reads, figure.dataVersion);
    for (const result of this.lineage.of([figure])) {
      const change = cached(this.changes, result, () => this.changeOf(result) ?? null);
      if (change) return change;
    }
    return undefined;
  }

  private changeOf(result: Result): Notice | undefined {
    const { index, kind, ledger, entry } = result;
    const ofRules = cached(
      this.ofLedgers,
      ledger,
      () => this.changedRules(ledger, kind === 'month-end' ? undefined : index, reachOf(result)) ?? null,
    );
    if (ofRules) return ofRules;
    if (isKeyed(result)) return this.changeOfMonthEnd(result);
    const newer = this.lineage.sourcesOf(result).find((one) => one.entry.dataVersion > ledger.dataVersion);
    if (newer?.kind === 'month-end') return notice('stale.month-end', { month: newer.entry.name });
    if (newer?.kind === 'reviews') return notice('stale.review', { review: newer.entry.name });
    if (newer) return notice('stale.levels', { index: newer.index });

    return this.changedRows(entry.reads, ledger.dataVersion);
  }

  /** Or the loss of the data version, which also has the rules. */
  private changedRules(
    ledger: Pick<Ledger, 'dataVersion'>,
    index?: string,
    through?: Day,
  ): Notice | undefined {
    if (!this.published.store.data.has(ledger.dataVersion))
      return notice('stale.lost', { version: String(ledger.dataVersion) });
    if (!this.published.hasNewRules(ledger, index, through)) return undefined;
    return index ? notice('stale.rules', { index }) : notice('stale.policies');
  }

  private changeOfMonthEnd({ entry, ledger }: Result): Notice | undefined {
    const { store } = this.published;
    const { now } = this;
    if (entry.dataVersion >= now) return undefined;
    const hashOf = (name: string): string => {
      const read = readNamed(name);
      if (read.kind === 'policies')
        return cached(this.policies, ledger, () => policiesDigest(rulesOfLedger(store, ledger)));
      return read.kind === 'rows' ? this.hashesOn(now).of(read.source, read) : ENGINE;
    };
    if (digestOf(hashesOf(entry, entry.reads, hashOf)) === entry.key) return undefined;
    const { inputs } = readStored(store, entry);
    const [first, ...rest] = rowsAmong(entry.reads) as [RowsRead, ...RowsRead[]];
    const changed = rest.find((read) => inputs[nameOfRead(read)] !== hashOf(nameOfRead(read)));
    return changeTo(changed ?? first, entry.dataVersion);
  }

  private changedRows(reads: readonly string[], version: number): Notice | undefined {
    if (version >= this.now) return undefined;
    const [then, now] = [this.hashesOn(version), this.hashesOn(this.now)];
    const changed = rowsAmong(reads).find((read) => then.of(read.source, read) !== now.of(read.source, read));
    return changed && changeTo(changed, version);
  }
}

const changeTo = ({ source }: RowsRead, version: number): Notice =>
  notice('stale.rows', {
    table: source === 'daily' ? 'prices or volumes' : source,
    version: String(version),
  });
