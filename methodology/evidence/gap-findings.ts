// Which of a period's gaps to the official level are findings, which raise a finding, and which are only a warning.
import { notice, type Notice } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import { latest, type Day } from '../dates.js';
import { sized, type Effect } from '../effects/effect.js';
import { firstSpoiled, idOf, lastShown } from '../findings.js';
import type { Market } from '../market/market.js';
import { diagnose } from '../witness/diagnose.js';
import { statementOf } from '../witness/statement.js';
import type { Diagnosis, Stretch, Witness } from '../witness/terms.js';
import { GapDays, type Step } from './gap-days.js';
import { unlessRefused } from './refused.js';
import type { Witnessed } from './terms.js';
import { badDay, findingBehind, MANY } from './weigh.js';

/** One period of an index that has official levels. */
export interface Trial {
  market: Market;
  /** The name under which the official levels are loaded. */
  index: string;
  witnesses: Witness[];
  stretch: Stretch;
  /** The stretch with those on either side, whose own days are left out. */
  around: Stretch[];
  effects: readonly Effect[];
  /** What we know that we lack: the official weight that has no prices, and rules that we have not seen. */
  unpriced: number;
  unseenRules: boolean;
  /** As a share of the level. */
  threshold: number;
}

type Cause = Pick<Effect, 'id' | 'finding'>;

/** Diagnosing is slow, so steps under this part of the threshold are left to `reconcile`. */
const WORTH_A_LOOK = 0.2;
/** A diagnosis that lasts must leave at most this part of what it explains. Scatter alone can fit some series. */
const MOST_LEFT = 0.25;
/** A close that stands still is blamed for a step that would be a move of this size in its series. */
const STILL = { least: 0.15, most: 1.3 };

const lasts = ({ kind }: Diagnosis): boolean =>
  ['count', 'weight', 'missing-member', 'extra-member', 'review-date', 'unknown-review'].includes(kind);
const passes = ({ kind }: Diagnosis): boolean => kind === 'bad-close' || kind === 'carried-close';

class GapFindings {
  private readonly days: GapDays;
  private readonly diagnoses: Diagnosis[] = [];

  constructor(private readonly trial: Trial) {
    const { witnesses, stretch, around, unpriced, threshold } = trial;
    this.days = new GapDays(witnesses, stretch, unpriced);
    const isDue =
      this.days.steps(threshold * WORTH_A_LOOK).some(({ isOurs }) => isOurs) ||
      (unpriced === 0 && this.days.drift() > threshold);
    if (!isDue || stretch.review === '') return;
    const { checks = [], diagnoses = [] } = unlessRefused(() => diagnose(witnesses, around)) ?? {};
    this.days.explain(checks);
    this.diagnoses = diagnoses.filter((one) => this.standsOut(one));
  }

  conclude(): Omit<Witnessed, 'index' | 'key' | 'gaps'> {
    const { days, diagnoses } = this;
    const { threshold, unpriced, unseenRules } = this.trial;
    const effects: Effect[] = [];
    const record = (
      cause: Cause | undefined,
      share: number,
      from: Day,
      to?: Day,
      shown?: Notice,
    ): boolean => {
      if (cause)
        effects.push(...sized({ ...cause, shown }, Math.abs(Math.expm1(share)), { of: 'level', from, to }));
      return cause !== undefined;
    };
    for (const one of diagnoses.filter(lasts)) {
      const own = this.ownerOf(one.series, one.from, one.kind === 'count');
      if (record(own ?? this.ofLasting(one), one.effect, one.from, undefined, own && statementOf(one)))
        days.settle(one.from, one.to, 'explained');
    }
    const byDay = groupBy(
      diagnoses.filter((one) => !lasts(one)),
      ({ from }) => from,
    );
    const steps = days.steps(threshold * WORTH_A_LOOK).filter(({ date }) => !byDay.has(date));
    for (const step of [...[...byDay.keys()].flatMap((day) => days.stepOn(day) ?? []), ...steps]) {
      const causes = (byDay.get(step.date) ?? []).toSorted((a, b) => b.explained - a.explained);
      const [first] = causes;
      const from = first?.from ?? step.date;
      const passing = first ? causes.every(passes) : step.undone;
      const to = passing ? latest(from, ...causes.map((one) => one.to)) : undefined;
      const share = first && causes.length === 1 ? first.effect : step.gap;
      const own = this.ownerOfStep(step, causes);
      const shown = notice('gap.shown', {
        index: this.trial.index,
        dates: [from],
        size: Math.round(1e4 * Math.abs(step.gap)),
      });
      if (record(own ?? this.ofStep(step, causes), share, from, to, own && shown)) {
        days.settle(from, first && !passing ? first.to : from, 'explained');
        days.settle(step.date, to ? this.trial.market.calendar.shift(to, 1) : step.date, 'whole');
      }
    }
    const open = days.drift();
    const lacking = unpriced > 0 ? 'members' : unseenRules ? 'rules' : undefined;
    return {
      ...(effects.length > 0 && { effects }),
      ...(diagnoses.length > 0 && {
        diagnoses: diagnoses.map((one) => ({ from: one.from, to: one.to, cause: statementOf(one) })),
      }),
      ...(open > threshold && { open: { size: Math.round(1e4 * open), lacking } }),
    };
  }

  private standsOut(one: Diagnosis): boolean {
    if (one.kind === 'unknown-review') return this.trial.unpriced === 0;
    if (lasts(one)) return this.trial.unpriced === 0 && one.left <= MOST_LEFT * one.explained;
    const step = this.days.stepOn(one.from);
    return step !== undefined && step.standsOut && !step.mends && step.isOurs;
  }

  /** Its id has only what later days cannot change: a count's own row, or the review. */
  private ofLasting(one: Diagnosis): Cause | undefined {
    const { market, index, stretch, unseenRules } = this.trial;
    const { kind, series, from } = one;
    if (kind === 'weight' || kind === 'unknown-review') return undefined;
    // Other rules choose other members, and their caps move the largest.
    if (unseenRules && (kind !== 'count' || stretch.capped.includes(series ?? ''))) return undefined;
    const row =
      kind === 'count' &&
      series &&
      market.history(series, from).shareRows.findLast(({ date }) => date <= from);
    const day = row ? row.date : stretch.from;
    const finding = notice('official-gap', { index, dates: [from], cause: statementOf(one) });
    return { id: ['official-gap', series ?? index, day].join(':'), finding };
  }

  /** Its id is the day and its gap, since the likeliest cause can change with the next day's level. */
  private ofStep(
    { date, gap, undone, blamesOfficial }: Step,
    causes: readonly Diagnosis[],
  ): Cause | undefined {
    const { index } = this.trial;
    const [first] = causes;
    if (!first || blamesOfficial || first.kind === 'official-level') return undefined;
    const isOne = causes.length < MANY && first.series !== null;
    if (!isOne && !undone && !passes(first)) return undefined;
    const finding = isOne
      ? notice('official-gap', { index, dates: [first.from], cause: statementOf(first) })
      : badDay(date).finding;
    return { id: ['official-gap', index, date, `${Math.round(1e4 * gap)}bp`].join(':'), finding };
  }

  /** The finding that the data already has on that series: of its count, of that day's close, or of a close that stands still. */
  private ownerOf(series: string | null, day: Day, ofCount = false): Cause | undefined {
    const { market, effects } = this.trial;
    const own = effects.find((effect) => {
      const finding = findingBehind(market, effect);
      if (!finding || finding.series !== series) return false;
      return ofCount ? finding.spoils === 'count' : effect.of === 'level' && effect.from === day;
    });
    return (
      own ?? (ofCount ? undefined : this.standingStill(day).find(({ finding }) => finding.series === series))
    );
  }

  private ownerOfStep({ date, gap, isOurs }: Step, causes: readonly Diagnosis[]): Cause | undefined {
    const ofDay = this.trial.effects.filter(({ of, from }) => of === 'level' && from === date);
    const [first] = causes;
    const joined = ofDay.find(({ finding }) => finding.code === 'bad-day');
    const ofMarket = ofDay.find(({ finding }) => ['repeated-day', 'absent-members'].includes(finding.code));
    const named = causes.map(({ series, from }) => this.ownerOf(series, from)).find(Boolean);
    if (joined ?? named) return joined ?? named;
    if (first?.series && first.certain && !passes(first)) return undefined;
    const size = 1e4 * Math.abs(gap);
    const alike = ofDay.find((one) => {
      const { factor } = findingBehind(this.trial.market, one) ?? {};
      return factor && factor > 1 === gap > 0 && one.size > size / 2 && one.size < size * 2;
    });
    const still = this.standingStill(date).find(({ finding }) => {
      const move = Math.abs(gap) / this.weightOf(finding.series, date);
      return move > STILL.least && move < STILL.most;
    });
    return isOurs ? (alike ?? still ?? ofMarket) : still;
  }

  /** A dead feed shows only after some days, but its close has stood still since the first. */
  private standingStill(day: Day): Cause[] {
    const { market, stretch } = this.trial;
    const eve = market.calendar.shift(day, -1);
    return market.stretches(day, stretch.to).flatMap((finding) => {
      const { spoils, series = '' } = finding;
      if ((spoils !== 'idle' && spoils !== 'stale') || !market.knows(series) || lastShown(finding) < day)
        return [];
      const [before, ...since] = [eve, day, latest(day, firstSpoiled(finding))].map((on) =>
        market.close(series, on),
      );
      return before && since.every((close) => close?.price.eq(before.price))
        ? { id: idOf(finding), finding }
        : [];
    });
  }

  private weightOf(series: string | undefined, date: Day): number {
    const { days, members } = this.trial.stretch.rows();
    const day = days.indexOf(date);
    const values = members.map(({ shares, open }) => (shares[day] ?? 0) * (open[day] ?? 0));
    const own = values[members.findIndex((line) => line.series === series)] ?? 0;
    return own / values.reduce((sum, value) => sum + value, 0);
  }
}

export const findingsOfGaps = (trial: Trial): Omit<Witnessed, 'index' | 'key' | 'gaps'> =>
  new GapFindings(trial).conclude();
