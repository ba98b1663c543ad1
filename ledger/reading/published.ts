// Reads what a store has published, and notes each figure that it hands out for the gate. It needs no DuckDB, so `show` starts quickly.
import { type Day, FAR_AHEAD, LONG_AGO, type Month, yearOf } from '../../methodology/dates.js';
import { Refusal } from '../../methodology/errors.js';
import type { Currency } from '../../methodology/inputs.js';
import { inDollars, inPesos } from '../../methodology/levels/start.js';
import type { Span } from '../../methodology/market/read-log.js';
import {
  type ClosingState,
  type Level,
  type LevelPeriod,
  type MemberChange,
  type MonthEnd,
  OFFICIAL,
  type Snapshot,
  type Watchlist,
} from '../../methodology/results.js';
import { notice, type Text } from '../../notices/notice.js';
import * as results from '../../store/results.js';
import type { Entry } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { checkedLevels, type CheckedPeriod } from './checks.js';
import { type Days, effectsOnLevels, effectsOnReview, markLevels } from './effects.js';
import { emptyTrail, type Figure } from './figures.js';
import { entryWithContent } from './history.js';
import { Shelves } from './shelves.js';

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

export class Published extends Shelves {
  constructor(
    store: Store,
    asOf = Infinity,
    readonly trail = emptyTrail(),
    private readonly role: 'given' | 'behind' = 'given',
  ) {
    super(store, asOf, trail);
  }

  /** For figures that an answer rests on but does not give. */
  get behind(): Published {
    return new Published(this.store, this.asOf, this.trail, 'behind');
  }

  /** For a comparison with the results of an earlier data version. What is read there marks nothing. */
  at(dataVersion: number): Published {
    return new Published(this.store, dataVersion, { ...emptyTrail(), ledgers: this.trail.ledgers });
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

  review(name: string, review?: Month, version?: number): Versioned<Snapshot> {
    const entry = this.reviewEntry(name, review, version);
    const snapshot = this.versioned<Snapshot>(entry);
    this.use({ kind: 'reviews', name, entry, warnings: snapshot.warnings });
    const suspect = effectsOnReview(this, name, entry).some((effect) => effect.suspect);
    return { ...snapshot, ...(suspect && { suspect }) };
  }

  /** Those that hold any of the days. */
  periods(name: string, days: Days = {}): (CheckedPeriod & { name: string })[] {
    const { from = LONG_AGO, to = FAR_AHEAD, version } = days;
    const entries = this.levelsLedger(name, version).entries.filter(
      (one) => one.to >= from && one.from <= to,
    );
    this.use({ kind: 'levels', name, days: { currency: 'MXN', ...days } });
    return entries.map((entry) => ({
      ...this.period(entry),
      name: entry.name,
      ...(entry.witness && { witness: entry.witness }),
    }));
  }

  levels(name: string, currency: Currency = 'MXN', version?: number, span: Partial<Span> = {}): Level[] {
    const { from = LONG_AGO, to = FAR_AHEAD } = span;
    const inSpan = ({ date }: { date: Day }): boolean => date >= from && date <= to;
    const periods = this.periods(name, { ...span, currency, version });
    const all = periods.flatMap((period) => period.levels).filter(inSpan);
    const levels = periods.flatMap((period) => checkedLevels(period, currency)).filter(inSpan);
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
}
