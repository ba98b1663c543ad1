// Reads what a store has published, and notes each figure that it hands out for the gate. It needs no DuckDB, so `show` starts quickly.
import {
  addMonths,
  type Day,
  FAR_AHEAD,
  LONG_AGO,
  type Month,
  monthOf,
  monthsBetween,
  yearOf,
} from '../../methodology/dates.js';
import { Refusal, required } from '../../methodology/errors.js';
import type { Currency } from '../../methodology/inputs.js';
import { inDollars, inPesos } from '../../methodology/levels/start.js';
import type { Span } from '../../methodology/market/read-log.js';
import { followedBy, isFollower } from '../../methodology/official/rulebooks.js';
import {
  type ClosingState,
  FOLLOWED,
  type Level,
  type LevelPeriod,
  type MemberChange,
  type MonthEnd,
  OFFICIAL,
  type Snapshot,
  type Watchlist,
} from '../../methodology/results.js';
import type { Rulebook } from '../../methodology/rules/rulebook.js';
import type { RulebookFile } from '../../methodology/rules/schema.js';
import { notice, type Text } from '../../notices/notice.js';
import { heldLedgers } from '../../store/acceptances.js';
import { rulesOfVersion } from '../../store/built-in/of-version.js';
import type { DataManifest } from '../../store/data/manifest.js';
import { dataVersion } from '../../store/data/versions.js';
import type { Sequence } from '../../store/disk/sequence.js';
import * as results from '../../store/results.js';
import type { Entry, Ledger, LedgerKind } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { hasOtherRules, rulesOfLedger } from '../inputs/rule-changes.js';
import { type Days, effectsOnLevels, effectsOnReview, markLevels } from './effects.js';
import { emptyTrail, type Figure } from './figures.js';
import { entryWithContent, firstHolding } from './history.js';

/** The store has no results under that name, which may also be a mistyped one. */
export class NotPublished extends Refusal {
  constructor(readonly index: string) {
    const command = isFollower(index) ? '"bmv replay --follow-official"' : '"bmv replay" with it';
    super(`Nothing is published for ${index}. Run ${command} first.`);
  }
}

export interface Provenance {
  /** Of the result alone. */
  hash: string;
  /** The data version it was first calculated from. */
  dataVersion: number;
  /** The hash of each thing it read. */
  inputs: Record<string, string>;
}

export type Versioned<Result> = Result & {
  version: number;
  provenance: Provenance;
  /** It rests on an open finding above the threshold. */
  suspect?: true;
};

/** Where an index's results are. `ipc@my-rules` is the built-in index as it ran beside that what-if. */
export interface Address {
  scope: string;
  index: string;
}

/** A ledger that a run was not allowed to publish. */
export interface HeldResults extends Address {
  kind: LedgerKind | 'month-end';
}

export class Published {
  /** With `asOf`, results are read as they stood at that data version. */
  constructor(
    readonly store: Store,
    readonly asOf = Infinity,
    readonly trail = emptyTrail(),
    private readonly role: 'given' | 'behind' = 'given',
  ) {
    if (asOf !== Infinity) dataVersion(store, asOf);
  }

  /** For figures that an answer rests on but does not give. */
  get behind(): Published {
    return new Published(this.store, this.asOf, this.trail, 'behind');
  }

  /** For a comparison with the results of an earlier data version. What is read there marks nothing. */
  at(dataVersion: number): Published {
    return new Published(this.store, dataVersion);
  }

  /** Notes a figure that was worked out from the results. Those that are read here are noted already. */
  use(figure: Figure): void {
    this.trail[this.role].push(figure);
  }

  useOnDemand({ month, provenance: { dataVersion, inputs } }: Versioned<MonthEnd>): void {
    this.use({ kind: 'on-demand', month, dataVersion, reads: Object.keys(inputs) });
  }

  say(...texts: readonly Text[]): void {
    if (this.role === 'given') this.trail.said.push(...texts);
  }

  /** The data version that a reader sees: the latest, or that of `asOf`. */
  data(): DataManifest {
    return dataVersion(this.store, this.asOf === Infinity ? undefined : this.asOf);
  }

  holds(): HeldResults[] {
    return (this.asOf === Infinity ? heldLedgers(this.store) : []).map((ledger) => {
      const [scope = '', index = '', kind = 'reviews'] = ledger.split(' ');
      return { scope, index, kind: index === 'month-end' ? index : (kind as LedgerKind) };
    });
  }

  /** A what-if's formula is read from its file as it is, since resolving the rest would load zod. */
  rulebookIn({ index }: Address, ledger: Ledger): Pick<Rulebook, 'formula'> {
    const { rulebooks } = rulesOfLedger(this.store, ledger);
    const own = rulebooks.get(followedBy(index));
    if (own) return own;
    const file = this.store.objects.readJson<RulebookFile>(required(ledger.rules, `rulebook ${index}`));
    return { formula: file.formula ?? rulebooks.get(file.extends ?? '')?.formula };
  }

  /** Whether the built-in rules that this reader sees differ from those of a ledger. Month-ends have no index. */
  hasNewRules(ledger: Pick<Ledger, 'dataVersion'>, index?: string): boolean {
    const now = this.asOf === Infinity ? undefined : rulesOfVersion(this.store, this.asOf);
    return hasOtherRules(this.store, ledger, index, now);
  }

  /** The official indices with results, then those that follow the official lists, then the what-ifs. */
  indices(): string[] {
    const whatIfs = results.publishedScopes(this.store).filter((scope) => scope !== OFFICIAL);
    return [
      ...results.publishedIndices(this.store, OFFICIAL),
      ...results.publishedIndices(this.store, FOLLOWED).filter(isFollower),
      ...whatIfs.filter((scope) => results.publishedIndices(this.store, scope).includes(scope)),
    ];
  }

  address(name: string): Address {
    this.trail.asked.add(name);
    const [index = '', within] = isFollower(name) ? [name, FOLLOWED] : name.split('@');
    const scopes = results.publishedScopes(this.store);
    const scope = within ?? (scopes.includes(index) ? index : OFFICIAL);
    // Only names found on disk go into a path.
    if (!scopes.includes(scope) || !results.publishedIndices(this.store, scope).includes(index))
      throw new NotPublished(name);
    return { scope, index };
  }

  ledger(name: string, kind: LedgerKind, wanted?: (ledger: Ledger) => boolean): Ledger | undefined {
    const { scope, index } = this.address(name);
    return this.find(results.indexLedger(this.store, scope, index, kind), wanted);
  }

  /** The first of the last unbroken run of ledgers that hold something. */
  firstLedger(name: string, kind: LedgerKind, holds: (ledger: Ledger) => boolean): Ledger | undefined {
    const { scope, index } = this.address(name);
    return firstHolding(results.indexLedger(this.store, scope, index, kind), holds);
  }

  entries(name: string, kind: LedgerKind): Entry[] {
    return this.ledger(name, kind)?.entries ?? [];
  }

  /** The latest review if none is named. */
  findReview(name: string, review?: Month): Entry | undefined {
    const entries = this.entries(name, 'reviews');
    // A review after a month's last close also answers to the month it opens.
    const opens = (entry: Entry): boolean =>
      addMonths(entry.name, 1) === review && monthOf(entry.to) === entry.name && entry.to.slice(8) > '24';
    if (!review) return entries.at(-1);
    // An official list is named by its day, and the last of a month answers to that month.
    return entries.findLast((entry) => entry.name.startsWith(review)) ?? entries.find(opens);
  }

  /** Where a follower's index has our own call of that review, with buffers for the official members, that name. */
  reviewedAs(name: string, review?: Month): string {
    if (!isFollower(name) || !review) return name;
    const index = followedBy(name);
    const called = this.find(results.indexLedger(this.store, FOLLOWED, index, 'reviews'));
    return called?.entries.some((entry) => entry.name === review) ? `${index}@${FOLLOWED}` : name;
  }

  reviewEntry(name: string, review?: Month, version?: number): Entry {
    const current = this.findReview(name, review);
    const wanted = (entry: Entry): boolean =>
      entry.name === (current?.name ?? review) && entry.version === version;
    const entry = version
      ? this.ledger(name, 'reviews', (ledger) => ledger.entries.some(wanted))?.entries.find(wanted)
      : current;
    if (entry) return entry;
    if (current)
      throw new Refusal(
        `${name} ${current.name} has no version ${version}${this.when()}; the latest is ${current.version}.`,
      );
    const entries = this.entries(name, 'reviews');
    if (entries.length === 0)
      throw new Refusal(
        `${name} has no published reviews${this.when()}. Leveraged and currency indices have levels only.`,
      );
    throw new Refusal(
      `${name} has no published review ${review}${this.when()}. It has: ${entries.map((one) => one.name).join(', ')}.`,
    );
  }

  review(name: string, review?: Month, version?: number): Versioned<Snapshot> {
    const entry = this.reviewEntry(name, review, version);
    const snapshot = this.versioned<Snapshot>(entry);
    this.use({ kind: 'reviews', name, entry, warnings: snapshot.warnings });
    const suspect = effectsOnReview(this, name, entry).some((effect) => effect.suspect);
    return { ...snapshot, ...(suspect && { suspect }) };
  }

  levelsLedger(name: string, version?: number): Ledger {
    const ledger = this.ledger(name, 'levels', (one) => !version || one.version === version);
    if (ledger?.entries.length) return ledger;
    throw new Refusal(
      `${name} has no published levels${version ? ` of version ${version}` : ''}${this.when()}. "bmv replay" calculates them.`,
    );
  }

  /** Those that hold any of the days. */
  periods(name: string, days: Days = {}): (LevelPeriod & { name: string })[] {
    const { from = LONG_AGO, to = FAR_AHEAD, version } = days;
    const entries = this.levelsLedger(name, version).entries.filter(
      (one) => one.to >= from && one.from <= to,
    );
    this.use({ kind: 'levels', name, days: { currency: 'MXN', ...days } });
    return entries.map((entry) => ({ ...this.period(entry), name: entry.name }));
  }

  levels(name: string, currency: Currency = 'MXN', version?: number, span: Partial<Span> = {}): Level[] {
    const { from = LONG_AGO, to = FAR_AHEAD } = span;
    const inSpan = ({ date }: { date: Day }): boolean => date >= from && date <= to;
    const periods = this.periods(name, { ...span, currency, version });
    const all = periods.flatMap((period) => period.levels).filter(inSpan);
    const levels = periods.flatMap(currency === 'MXN' ? inPesos : inDollars).filter(inSpan);
    const count = all.length - levels.length;
    const { entries } = this.levelsLedger(name, version);
    if (count > 0 && !entries.some((entry) => inDollars(this.period(entry)).length > 0))
      throw new Refusal(
        `${name} has no levels in USD. They need an index with members, and the fx table loaded before its replay.`,
      );
    this.say(...periods.flatMap(({ alerts }) => alerts.filter(inSpan)).map(({ message }) => message));
    if (count > 0) this.say(notice('no-dollar-level', { index: name, count }));
    return markLevels(levels, effectsOnLevels(this, name, { currency, version }));
  }

  /** The days that have a level. They are no figure, and nor are the changes of members. */
  levelDays(name: string): Day[] {
    return this.entries(name, 'levels').flatMap((entry) => this.period(entry).levels.map(({ date }) => date));
  }

  memberChanges(name: string): MemberChange[] {
    return this.entries(name, 'levels').flatMap((entry) => this.period(entry).changes);
  }

  /** What the levels hand over to the period of a review. */
  carryInto(name: string, review: Month): ClosingState | null {
    const before = this.levelsLedger(name).entries.findLast((entry) => entry.name < review);
    return before ? this.period(before).carry : null;
  }

  /** The last day with a level, up to a day. */
  lastDay(name: string, day: Day = FAR_AHEAD): Day | undefined {
    return this.at(this.asOf).lastLevel(name, day)?.date;
  }

  /** The last level on or before a day, reading only the period that holds it. */
  lastLevel(name: string, day: Day): Level | undefined {
    for (const entry of this.entries(name, 'levels')
      .filter(({ from }) => from <= day)
      .slice(-2)
      .reverse()) {
      const level = inPesos(this.period(entry)).findLast(({ date }) => date <= day);
      if (!level) continue;
      const days = { from: level.date, to: level.date, currency: 'MXN' } as const;
      this.use({ kind: 'levels', name, days });
      return markLevels([level], effectsOnLevels(this, name, days))[0];
    }
    return undefined;
  }

  monthEnds(scope = OFFICIAL): Entry[] {
    return results
      .publishedYears(this.store, scope)
      .flatMap((year) => this.find(results.monthEndLedger(this.store, scope, year))?.entries ?? []);
  }

  /** The months between the published month-ends, which a backtest left to be measured when read. */
  deferredMonths(): Month[] {
    const names = this.monthEnds().map(({ name }) => name);
    const [first, last] = [names[0], names.at(-1)];
    return first && last ? monthsBetween(first, last).filter((month) => !names.includes(month)) : [];
  }

  /** The data version of the latest run, with which every month-end is in step. */
  monthEndVersion(): number {
    const versions = results
      .everyLedger(this.store, [OFFICIAL])
      .map((sequence) => this.find(sequence)?.dataVersion ?? 0);
    return Math.max(...versions);
  }

  monthEnd(month: Month, version?: number, scope = OFFICIAL): Versioned<MonthEnd> {
    const wanted = (entry: Entry): boolean => entry.name === month && (!version || entry.version === version);
    const entry = this.find(results.monthEndLedger(this.store, scope, yearOf(month)), (ledger) =>
      ledger.entries.some(wanted),
    )?.entries.find(wanted);
    if (!entry)
      throw new Refusal(
        `The month-end of ${month} ${version ? `has no version ${version}` : 'is not published'}${this.when()}. "bmv run month-end ${month}" measures it.`,
      );
    this.use({ kind: 'month-end', scope, entry });
    return this.versioned<MonthEnd>(entry);
  }

  /** The very version of a month-end that a review read, which its hash finds. A what-if takes over the official ones. */
  monthEndWith(scope: string, month: Month, hash: string | undefined): Versioned<MonthEnd> | undefined {
    const [entry] = [scope, OFFICIAL].flatMap(
      (one) => entryWithContent(results.monthEndLedger(this.store, one, yearOf(month)), hash) ?? [],
    );
    return entry && this.versioned<MonthEnd>(entry);
  }

  /** The latest if no month is named. */
  watchlist(name: string, month?: Month): Watchlist {
    const entries = this.entries(name, 'watchlists');
    const entry = month ? entries.find((one) => one.name === String(yearOf(month))) : entries.at(-1);
    const found =
      entry &&
      results.readResult<Watchlist[]>(this.store, entry).findLast((list) => !month || list.month === month);
    if (!found)
      throw new Refusal(
        `${name} has no watchlist${month ? ` for ${month}` : ''}${this.when()}. "bmv run month-end" publishes one.`,
      );
    this.use({ kind: 'watchlists', name, entry });
    return found;
  }

  private period(entry: Entry): LevelPeriod {
    return results.readResult<LevelPeriod>(this.store, entry);
  }

  private versioned<Result>(entry: Entry): Versioned<Result> {
    const { inputs, result } = results.readStored<Result>(this.store, entry);
    return {
      ...result,
      version: entry.version,
      provenance: { hash: entry.content, dataVersion: entry.dataVersion, inputs },
    };
  }

  /** The ledger's last state that this reader sees. */
  find(sequence: Sequence<Ledger>, wanted: (ledger: Ledger) => boolean = () => true): Ledger | undefined {
    return sequence.findLast((ledger) => ledger.dataVersion <= this.asOf && wanted(ledger));
  }

  private when(): string {
    return this.asOf === Infinity ? '' : ` as of data version ${this.asOf}`;
  }
}
