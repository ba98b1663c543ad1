import { LRUCache } from 'lru-cache';
import { cached, unique } from '../../methodology/collections.js';
import { lastOnOrBefore, LONG_AGO, monthOf, yearOf, type Day, type Month } from '../../methodology/dates.js';
import { required } from '../../methodology/errors.js';
import { Market } from '../../methodology/market/market.js';
import type { Outline } from '../../methodology/month-end-needs.js';
import { ListTimetable } from '../../methodology/official/timetable.js';
import type { Basket, MonthEnd, Snapshot } from '../../methodology/results.js';
import { parentsOf, type Rulebook, type Rulebooks } from '../../methodology/rules/rulebook.js';
import type { Timetable } from '../../methodology/schedule.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import {
  indexLedger,
  monthEndLedger,
  readResult,
  type Entry,
  type Ledger,
  type LedgerKind,
} from '../../store/results.js';
import type { Sequence } from '../../store/disk/sequence.js';
import type { Store } from '../../store/store.js';
import { ENGINE } from '../engine.js';
import { digestOf } from './digests.js';
import type { Job } from '../job.js';
import { loadMarket, type LoadedMarket } from './market-data.js';
import { readNamed, type Read } from './reads.js';
import { policiesDigest, rulesOfLedger } from './rule-changes.js';
import { rulebooksOf } from './rulebooks.js';

/** Results that many steps read, by content and bounded in rows: a tenth off a replay of all indices. */
const parsed = new LRUCache<string, MonthEnd | Basket>({
  maxSize: 60_000,
  sizeCalculation: (result) => 1 + ('members' in result ? result.members : result.series).length,
});

const remember = <T extends MonthEnd | Basket>(entry: Entry, read: () => T): T =>
  cached(parsed, entry.content, read) as T;

export const whatIfOf = async (
  store: Store,
  rules?: string,
  builtIn?: Rulebooks,
): Promise<Rulebook | undefined> =>
  rules ? (await import('./what-ifs.js')).whatIfRulebook(store, rules, builtIn) : undefined;

/** What the steps of a job would each work out again. With the known hashes of spans, 6% off a replay with nothing changed. */
interface RulesInForce {
  rulebooks: Rulebooks;
  timetable: Timetable;
  digests: Map<string, string>;
}

const lastRules = new WeakMap<LoadedMarket, RulesInForce & { key: string }>();

async function rulesInForce(store: Store, job: Job, loaded: LoadedMarket): Promise<RulesInForce> {
  const key = JSON.stringify([job.scope, job.rules, job.estimateBursatilidad]);
  let rules = lastRules.get(loaded);
  if (rules?.key !== key) {
    const builtIn = loaded.builtIn.rulebooks;
    const rulebooks = rulebooksOf(job, await whatIfOf(store, job.rules, builtIn), builtIn);
    rules = { key, rulebooks, timetable: new ListTimetable(rulebooks, loaded.data), digests: new Map() };
    lastRules.set(loaded, rules);
  }
  return rules;
}

/** One version of the data, with the rules and the published results that go with it. */
export class JobInputs {
  readonly rulebooks: Rulebooks;
  readonly timetable: Timetable;
  /** The newest data version behind any ledger read. Past the job's own, the job is out of date. */
  newestSeen = 0;
  /** Month-ends that a reader has measured for itself. */
  readonly unpublished = new Map<Month, MonthEnd>();
  private readonly ledgers = new Map<string, readonly Entry[]>();

  private constructor(
    readonly store: Store,
    readonly job: Job,
    readonly loaded: LoadedMarket,
    private readonly rules: RulesInForce,
    private readonly pick: (ledger: Sequence<Ledger>) => Ledger | undefined,
  ) {
    this.rulebooks = rules.rulebooks;
    this.timetable = rules.timetable;
  }

  /**
   * Reads the latest results, or with `asOf` those that stood at that data version. The built-in rules are those of the
   * job's data version, unless a reader takes a ledger's results on to newer data.
   */
  static async open(store: Store, job: Job, asOf = Infinity, rulesOf?: Ledger): Promise<JobInputs> {
    const pick = (ledger: Sequence<Ledger>): Ledger | undefined =>
      ledger.findLast(({ dataVersion }) => dataVersion <= asOf);
    const loaded = await loadMarket(store, job.dataVersion, rulesOf && rulesOfLedger(store, rulesOf));
    return new JobInputs(store, job, loaded, await rulesInForce(store, job, loaded), pick);
  }

  rulebook(index: string): Rulebook {
    return required(this.rulebooks.get(index), `rulebook ${index}`);
  }

  entries(index: string, kind: LedgerKind): readonly Entry[] {
    return this.entriesOf(`${index} ${kind}`, () => indexLedger(this.store, this.job.scope, index, kind));
  }

  /** The last month that the prices reach the end of; before every month if none are loaded. */
  lastWholeMonth(): Month {
    const day = lastLoadedDay(this.loaded.manifest);
    return day ? this.loaded.data.calendar.lastWholeMonth(day) : monthOf(LONG_AGO);
  }

  /** For stating what a calculation needs. What that looks at is not among the calculation's reads. */
  outline(): Outline {
    return {
      market: new Market(this.loaded.data),
      rulebook: (index) => this.rulebook(index),
      history: (index) => this.entries(index, 'reviews'),
    };
  }

  /** Makes the reviews that a step is still calculating the ones its later reviews see. */
  useDraft(index: string, entries: readonly Entry[]): void {
    this.ledgers.set(`${index} reviews`, entries);
  }

  monthEndEntry(month: Month): Entry | undefined {
    const year = yearOf(month);
    return this.entriesOf(String(year), () => monthEndLedger(this.store, this.job.scope, year)).find(
      ({ name }) => name === month,
    );
  }

  basket(entry: Entry, fresh?: Snapshot): Basket {
    return remember(entry, () => {
      const basket: Basket & Partial<Snapshot> = { ...(fresh ?? readResult<Snapshot>(this.store, entry)) };
      delete basket.candidates;
      return basket;
    });
  }

  /** The review in force after the close of `from`, and those that take effect up to `to`. */
  reviewsInForce(index: string, from: Day, to: Day): Entry[] {
    const entries = this.entries(index, 'reviews');
    const position = (day: Day): number => lastOnOrBefore(entries, day, (entry) => entry.to);
    return entries.slice(Math.max(0, position(from)), position(to) + 1);
  }

  monthEndOf(month: Month): MonthEnd | undefined {
    const entry = this.monthEndEntry(month);
    return entry
      ? remember(entry, () => readResult<MonthEnd>(this.store, entry))
      : this.unpublished.get(month);
  }

  /** Those of the months that are still to be measured, in order. */
  unmeasured(months: readonly Month[]): Month[] {
    return unique(months)
      .filter((month) => !this.monthEndEntry(month) && !this.unpublished.has(month))
      .sort();
  }

  /** Makes a year's month-ends be read again, after one was added. */
  forgetMonthEnds(year: number): void {
    this.ledgers.delete(String(year));
  }

  /** The present hash of something a result read, by its name in a ledger. */
  hashOf(name: string): string {
    return this.loaded.digests.known(name) ?? this.workOutHash(readNamed(name));
  }

  private workOutHash(read: Read): string {
    const contents = (...entries: (Entry | undefined)[]): string =>
      entries.map((entry) => entry?.content).join() || 'none';
    switch (read.kind) {
      case 'engine':
        return ENGINE;
      case 'policies':
        return cached(this.rules.digests, '', () => policiesDigest(this.loaded.builtIn));
      case 'rules':
        return this.rulesDigest(read.index);
      case 'month-end':
        return contents(this.monthEndEntry(read.month));
      case 'review':
        return contents(this.entries(read.index, 'reviews').find(({ name }) => name === read.review));
      case 'reviews':
        return contents(...this.reviewsInForce(read.index, read.from, read.to));
      case 'rows':
        return this.loaded.digests.of(read.source, read);
    }
  }

  private rulesDigest(index: string): string {
    return cached(this.rules.digests, index, () => {
      const rulebook = this.rulebook(index);
      return digestOf([rulebook, parentsOf(rulebook).map((parent) => this.rulesDigest(parent))]);
    });
  }

  private entriesOf(key: string, ledgerOf: () => Sequence<Ledger>): readonly Entry[] {
    return cached(this.ledgers, key, () => {
      const ledger = this.pick(ledgerOf());
      this.newestSeen = Math.max(this.newestSeen, ledger?.dataVersion ?? 0);
      return ledger?.entries ?? [];
    });
  }
}
