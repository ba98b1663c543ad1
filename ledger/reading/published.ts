// Reads what a store has published. It needs neither DuckDB nor the rulebooks, so `show` starts quickly.
import { addMonths, monthOf, monthsBetween, yearOf, type Day, type Month } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import type { Currency } from '../../methodology/inputs.js';
import { inDollars, inPesos } from '../../methodology/levels/start.js';
import { followedBy, isFollower } from '../../methodology/official/rulebooks.js';
import {
  FOLLOWED,
  OFFICIAL,
  type Level,
  type LevelPeriod,
  type MonthEnd,
  type Snapshot,
  type Watchlist,
} from '../../methodology/results.js';
import { dataVersion } from '../../store/data/versions.js';
import * as results from '../../store/results.js';
import type { Entry, Ledger, LedgerKind } from '../../store/results.js';
import type { Sequence } from '../../store/disk/sequence.js';
import type { Store } from '../../store/store.js';
import { effectsOnLevels, effectsOnReview, markLevels } from './effects.js';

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

export class Published {
  /** With `asOf`, results are read as they stood at that data version. */
  constructor(
    readonly store: Store,
    readonly asOf = Infinity,
  ) {
    if (asOf !== Infinity) dataVersion(store, asOf);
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
    const suspect = effectsOnReview(this, name, entry).some((effect) => effect.suspect);
    return { ...this.versioned<Snapshot>(entry), ...(suspect && { suspect }) };
  }

  levelsLedger(name: string, version?: number): Ledger {
    const ledger = this.ledger(name, 'levels', (one) => !version || one.version === version);
    if (ledger) return ledger;
    throw new Refusal(
      `${name} has no published levels${version ? ` of version ${version}` : ''}${this.when()}. "bmv replay" calculates them.`,
    );
  }

  periods(name: string, version?: number): (LevelPeriod & { name: string })[] {
    return this.levelsLedger(name, version).entries.map((entry) => ({
      ...results.readResult<LevelPeriod>(this.store, entry),
      name: entry.name,
    }));
  }

  levels(name: string, currency: Currency = 'MXN', version?: number): Level[] {
    const levels = this.levelsOf(name, this.periods(name, version), currency);
    return markLevels(levels, effectsOnLevels(this, name, { currency, version }));
  }

  /** The last level on or before a day, reading only the period that holds it. */
  lastLevel(name: string, day: Day): Level | undefined {
    for (const entry of this.entries(name, 'levels')
      .filter(({ from }) => from <= day)
      .slice(-2)
      .reverse()) {
      const level = inPesos(results.readResult<LevelPeriod>(this.store, entry)).findLast(
        ({ date }) => date <= day,
      );
      if (level) return markLevels([level], effectsOnLevels(this, name, { currency: 'MXN' }))[0];
    }
    return undefined;
  }

  levelsOf(name: string, periods: readonly LevelPeriod[], currency: Currency): Level[] {
    if (currency === 'MXN') return periods.flatMap(inPesos);
    const levels = periods.flatMap(inDollars);
    if (levels.length > 0 || periods.every((period) => period.levels.length === 0)) return levels;
    throw new Refusal(
      `${name} has no levels in USD. They need an index with members, and the fx table loaded before its replay.`,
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

  monthEnd(month: Month, version?: number, scope = OFFICIAL): Versioned<MonthEnd> {
    const wanted = (entry: Entry): boolean => entry.name === month && (!version || entry.version === version);
    const entry = this.find(results.monthEndLedger(this.store, scope, yearOf(month)), (ledger) =>
      ledger.entries.some(wanted),
    )?.entries.find(wanted);
    if (entry) return this.versioned<MonthEnd>(entry);
    throw new Refusal(
      `The month-end of ${month} ${version ? `has no version ${version}` : 'is not published'}${this.when()}. "bmv run month-end ${month}" measures it.`,
    );
  }

  /** The latest if no month is named. */
  watchlist(name: string, month?: Month): Watchlist {
    const entries = this.entries(name, 'watchlists');
    const entry = month ? entries.find((one) => one.name === String(yearOf(month))) : entries.at(-1);
    const found =
      entry &&
      results.readResult<Watchlist[]>(this.store, entry).findLast((list) => !month || list.month === month);
    if (found) return found;
    throw new Refusal(
      `${name} has no watchlist${month ? ` for ${month}` : ''}${this.when()}. "bmv run month-end" publishes one.`,
    );
  }

  private versioned<Result>(entry: Entry): Versioned<Result> {
    const { inputs, result } = results.readStored<Result>(this.store, entry);
    return {
      ...result,
      version: entry.version,
      provenance: { hash: entry.content, dataVersion: entry.dataVersion, inputs },
    };
  }

  private find(
    sequence: Sequence<Ledger>,
    wanted: (ledger: Ledger) => boolean = () => true,
  ): Ledger | undefined {
    return sequence.findLast((ledger) => ledger.dataVersion <= this.asOf && wanted(ledger));
  }

  private when(): string {
    return this.asOf === Infinity ? '' : ` as of data version ${this.asOf}`;
  }
}
