// Finds a store's ledgers and their entries by the names that users give. It hands out no figure.
import { cached } from '../../methodology/collections.js';
import { addMonths, type Day, type Month, monthOf, monthsBetween } from '../../methodology/dates.js';
import { Refusal, required } from '../../methodology/errors.js';
import { followedBy, isFollower } from '../../methodology/official/rulebooks.js';
import { FOLLOWED, OFFICIAL } from '../../methodology/results.js';
import type { Rulebook } from '../../methodology/rules/rulebook.js';
import type { RulebookFile } from '../../methodology/rules/schema.js';
import { heldLedgers } from '../../store/acceptances.js';
import { rulesOfVersion } from '../../store/built-in/of-version.js';
import type { DataManifest } from '../../store/data/manifest.js';
import { dataVersion } from '../../store/data/versions.js';
import type { Sequence } from '../../store/disk/sequence.js';
import * as results from '../../store/results.js';
import type { Entry, Ledger, LedgerKind } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { hasOtherRules, rulesOfLedger } from '../inputs/rule-changes.js';
import type { Trail } from './figures.js';
import { firstHolding } from './history.js';

/** The store has no results under that name, which may also be a mistyped one. */
export class NotPublished extends Refusal {
  constructor(readonly index: string) {
    const command = isFollower(index) ? '"bmv replay --follow-official"' : '"bmv replay" with it';
    super(`Nothing is published for ${index}. Run ${command} first.`);
  }
}

/** Where an index's results are. `ipc@my-rules` is the built-in index as it ran beside that what-if. */
export interface Address {
  scope: string;
  index: string;
}

/** A ledger that a run was not allowed to publish. */
export interface HeldResults extends Address {
  kind: LedgerKind | 'month-end';
}

export class Shelves {
  /** With `asOf`, results are read as they stood at that data version.  */
  constructor(
    readonly store: Store,
    readonly asOf: number,
    private readonly memory: Pick<Trail, 'asked' | 'ledgers'>,
  ) {
    if (asOf !== Infinity) dataVersion(store, asOf);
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
  hasNewRules(ledger: Pick<Ledger, 'dataVersion'>, index?: string, through?: Day): boolean {
    const now = this.asOf === Infinity ? undefined : rulesOfVersion(this.store, this.asOf);
    return hasOtherRules(this.store, ledger, index, now, through);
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
    this.memory.asked.add(name);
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

  levelsLedger(name: string, version?: number): Ledger {
    const ledger = this.ledger(name, 'levels', (one) => !version || one.version === version);
    if (ledger?.entries.length) return ledger;
    throw new Refusal(
      `${name} has no published levels${version ? ` of version ${version}` : ''}${this.when()}. "bmv replay" calculates them.`,
    );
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

  /** The ledger's last state that this reader sees. */
  find(sequence: Sequence<Ledger>, wanted: (ledger: Ledger) => boolean = () => true): Ledger | undefined {
    const isWanted = (ledger: Ledger): boolean => ledger.dataVersion <= this.asOf && wanted(ledger);
    const number = sequence.lastNumber();
    const last =
      number > 0 ? cached(this.memory.ledgers, sequence.path(number), () => sequence.latest()) : undefined;
    return !last || isWanted(last) ? last : sequence.findLast(isWanted);
  }

  protected when(): string {
    return this.asOf === Infinity ? '' : ` as of data version ${this.asOf}`;
  }
}
