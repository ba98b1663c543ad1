// What the findings in a period's data, and the figures that it carries, are likely to do to its levels.
import { notice } from '../../notices/notice.js';
import type { Context } from '../context.js';
import { addDays, earliest, FAR_AHEAD, latest, type Day } from '../dates.js';
import { firstSpoiled, lastShown, type Finding } from '../findings.js';
import { sessionRegime } from '../levels/period.js';
import { gapOn } from '../market/coverage.js';
import type { Market } from '../market/market.js';
import { namesOf } from '../membership/records.js';
import type { Basket, ClosingState, LevelPeriod } from '../results.js';
import { absenceOn, LEAST_MOVE, missedMoveOf } from './carried.js';
import { effectOf, factorOf, sized, weightShift, type Effect, type Reach } from './effect.js';
import { Kept, overstated } from './kept.js';
import { effectsOfOldRates, effectsOfRates, effectsOnPayments } from './of-rates.js';
import { hasSpells, spellsBetween, type Spell } from './spells.js';
import { WeightLog } from './weight-log.js';

export class PeriodEffects {
  /** To be given to the period's calculation. */
  readonly log: WeightLog;
  private readonly market: Market;
  private readonly findings: Finding[];
  private readonly spells: Spell[];

  constructor(
    private readonly context: Context,
    private readonly basket: Basket,
    private readonly until: Day,
    private readonly carry: ClosingState | null,
  ) {
    const { market } = context;
    const from = addDays(basket.priceDate, 1);
    this.market = market;
    this.findings = market.stretches(from, until).filter((finding) => !hasSpells(finding));
    // A close may come back after the period has ended.
    this.spells = spellsBetween(market, earliest(from, basket.effectiveDate), until, FAR_AHEAD);
    const days = this.spells.flatMap(({ finding, from, to }) =>
      to ? market.calendar.businessDays(from, to) : this.dayOf(finding, from),
    );
    const doubted = [...days, ...this.findings.map((finding) => this.dayOf(finding))];
    this.log = new WeightLog(market, basket, carry, doubted);
  }

  effectsOf(period: LevelPeriod): Effect[] {
    const kept = new Kept(this.context, this.basket, this.log, period, this.carry?.levels);
    const effects = [
      ...this.findings.flatMap((finding) => this.ofFinding(finding, period)),
      ...this.spells.flatMap((spell) => this.ofSpell(spell, kept)),
      ...this.ofCappedCounts(period),
      ...this.ofAbsences(kept),
      ...this.ofRates(period),
    ];
    return [...effects, ...this.keptInDollars(effects, period)];
  }

  /** The session whose opening weights tell how much a finding matters: for an exit, the series' last. */
  private dayOf(finding: Finding, first = firstSpoiled(finding)): Day {
    const { calendar } = this.market;
    const day = finding.spoils === 'gone' ? calendar.shift(first, -1) : calendar.onOrAfter(first);
    return latest(day, calendar.shift(this.basket.effectiveDate, 1));
  }

  private effect(finding: Finding, share: number, reach: Reach): Effect[] {
    const { priceDate, effectiveDate } = this.basket;
    const from = latest(reach.from, effectiveDate);
    return effectOf(finding, share, { ...reach, from }, [priceDate, this.until]);
  }

  private ofFinding(finding: Finding, period: LevelPeriod): Effect[] {
    const { context, market, basket, until } = this;
    const { index, priceDate, effectiveDate } = basket;
    const { spoils, series } = finding;
    const [from, factor, day] = [firstSpoiled(finding), factorOf(finding), this.dayOf(finding)];
    const effect = (share: number, of: Effect['of'], to?: Day): Effect[] =>
      this.effect(finding, share, { of, from, to });
    if (spoils === 'start') {
      const taken =
        !this.carry && from === effectiveDate && namesOf(context, index).includes(finding.index ?? '');
      return taken ? effect(Math.abs(factor - 1), 'level') : [];
    }
    if (series && !market.knows(series)) return [];
    const weight = series ? this.log.weight('opening', day, series) : 1;
    const { listed, maintenance } = sessionRegime(context, index, day).rules;
    switch (spoils) {
      case 'payment':
        return from > effectiveDate ? effect(weight * Math.abs(factor - 1), 'level') : [];
      case 'count':
        return maintenance.shares === 'follow' && !listed
          ? effect(weightShift(weight, factor), 'weight')
          : [];
      case 'scale':
        return listed ? [] : effect(weightShift(weight, factor), 'weight');
      case 'gone':
        return from > priceDate ? effect(weight, 'weight') : [];
      case 'idle':
      case 'stale':
        return weight > 0
          ? effect(weight * this.missedMove(finding, period), 'level', earliest(lastShown(finding), until))
          : [];
      default:
        return [];
    }
  }

  private ofSpell(spell: Spell, kept: Kept): Effect[] {
    const { finding, from, to } = spell;
    const { market, basket, log, until } = this;
    const { series } = finding;
    if (!series) return effectsOnPayments(market, basket, spell, until);
    const factor = factorOf(finding);
    if (!to) {
      const weight = log.weight('opening', this.dayOf(finding, from), series);
      if (from > basket.effectiveDate)
        return this.effect(finding, weight * Math.abs(factor - 1), { of: 'level', from });
      return from > basket.priceDate
        ? this.effect(finding, weightShift(weight, factor), { of: 'weight', from })
        : [];
    }
    const first = latest(from, addDays(basket.effectiveDate, 1));
    const days = market.calendar.businessDays(first, earliest(to, until));
    const error = overstated(Math.max(0, ...days.map((day) => log.weight('closing', day, series))), factor);
    const lasting = kept.of({ series, factor, from, to });
    return [
      ...this.effect(finding, Math.abs(error - 1), { of: 'level', from: first, to, factor: error }),
      ...(lasting ? this.effect(finding, lasting.share, { of: 'level', from: lasting.from }) : []),
    ];
  }

  /** A cap hides a wrong size from the review. The AWF keeps it, and the next count lets it into the weight. */
  private ofCappedCounts({ divisorChanges }: LevelPeriod): Effect[] {
    const { market, basket } = this;
    const { priceDate, members } = basket;
    return members.flatMap(({ series, weight, cappedBy }) => {
      const change = divisorChanges.find(
        (one) => one.series === series && one.cause.code === 'cause.new-count',
      );
      if (!cappedBy || !change) return [];
      const since = market
        .history(series, priceDate)
        .shareRows.findLast(({ date }) => date < change.date)?.date;
      if (!since || since > priceDate) return [];
      const counts = market.stretches(since, priceDate).filter(({ spoils }) => spoils === 'count');
      const events = spellsBetween(market, since, priceDate, FAR_AHEAD).flatMap(({ finding, to }) =>
        to ? [] : finding,
      );
      return [...counts, ...events]
        .filter((finding) => finding.series === series)
        .flatMap((finding) =>
          effectOf(finding, weightShift(Number(weight), factorOf(finding)), {
            of: 'weight',
            from: change.date,
          }),
        );
    });
  }

  private ofAbsences(kept: Kept): Effect[] {
    const { market, basket, log } = this;
    const { review, effectiveDate } = basket;
    const members = basket.members.map(({ series }) => series);
    const unpriced = gapOn(market, members)(effectiveDate) !== undefined;
    // The whole basket then changes hands at closes that are a day old.
    const ofReview = effectOf(
      notice('review-without-prices', { review, dates: [effectiveDate] }),
      unpriced ? LEAST_MOVE : 0,
      { of: 'level', from: effectiveDate },
    );
    const days = log.absences.filter((day) => !unpriced || day > effectiveDate);
    return [...ofReview, ...days.flatMap((day) => this.ofAbsence(day, kept))];
  }

  private ofAbsence(day: Day, kept: Kept): Effect[] {
    const { market, basket, log } = this;
    // The level of the effective date belongs to the period before, but what is kept of it to this one.
    const live = day > basket.effectiveDate;
    const incoming = basket.members.map(({ series, weight }): [string, number] => [series, Number(weight)]);
    const absence = absenceOn(
      market,
      day,
      new Map([...(live ? [] : incoming), ...log.weights('closing', day)]),
    );
    if (!absence) return [];
    const lasting = absence.members.flatMap(
      (series) =>
        kept.of({ series, factor: 1 + (missedMoveOf(market, series, day) ?? 0), from: day, to: day }) ?? [],
    );
    const share = lasting.reduce((sum, one) => sum + one.share, 0);
    return [
      ...effectOf(absence.finding, live ? absence.share : 0, { of: 'level', from: day, to: day }),
      ...effectOf(absence.finding, share, { of: 'level', from: lasting[0]?.from ?? day }),
    ];
  }

  private ofRates({ levels }: LevelPeriod): Effect[] {
    const { market, basket, carry, until } = this;
    const { effectiveDate, members } = basket;
    const inDollars = members.some(
      ({ series }) => market.knows(series) && market.security(series).type === 'adr',
    );
    const of = inDollars ? 'level' : 'dollar level';
    const days = levels.flatMap(({ date, fx }) => (fx ? date : []));
    const effects = [
      ...effectsOfRates(market, addDays(effectiveDate, carry ? 1 : 0), until, of),
      ...effectsOfOldRates(market, days, of),
    ];
    // An index of ADRs that starts on a wrong rate has it in its divisor.
    return effects.map((effect) =>
      inDollars && !carry && effect.from <= effectiveDate ? { ...effect, to: undefined } : effect,
    );
  }

  /** Dollar levels are scaled once, by the peso level and the rate of their first day. */
  private keptInDollars(effects: readonly Effect[], { levels }: LevelPeriod): Effect[] {
    const first = this.carry?.usdScale ? undefined : levels.find(({ fx }) => fx)?.date;
    return effects
      .filter(({ from, to }) => first && to && from <= first && first <= to)
      .flatMap((effect) => sized(effect, effect.size / 1e4, { of: 'dollar level', from: effect.from }));
  }

  /** What a close that stands still misses: the index's largest move meanwhile, or for a whole market, its usual one. */
  private missedMove(finding: Finding, { levels }: LevelPeriod): number {
    const [first, last] = [firstSpoiled(finding), lastShown(finding)];
    const prices = levels.map(({ pr }) => Number(pr));
    if (!finding.series) {
      const moves = prices.slice(1).map((level, i) => Math.abs(level / (prices[i] ?? level) - 1));
      return moves.toSorted((a, b) => a - b)[moves.length >> 1] ?? 0;
    }
    const start = Math.max(
      0,
      levels.findLastIndex(({ date }) => date < first),
    );
    const during = prices.slice(start, levels.findLastIndex(({ date }) => date <= last) + 1);
    return Math.max(0, ...during.map((level) => Math.abs(level / (during[0] ?? level) - 1)));
  }
}
