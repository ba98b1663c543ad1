// What the findings in a period's data are likely to do to its levels.
import type { Context } from '../context.js';
import { addDays, earliest, latest, type Day } from '../dates.js';
import { firstSpoiled, lastShown, type Finding } from '../findings.js';
import { sessionRegime, type Observer } from '../levels/period.js';
import { weightsOf } from '../levels/position.js';
import type { Market } from '../market/market.js';
import { namesOf } from '../membership/records.js';
import type { Basket, LevelPeriod } from '../results.js';
import { effectOf, factorOf, lastDayOfSpike, weightShift, type Effect } from './effect.js';

/** A wrong exchange rate spoils the whole of a level that is converted at it. */
export function effectsOfRates(market: Market, from: Day, to: Day, of: Effect['of']): Effect[] {
  return market
    .stretches(from, to)
    .filter(({ spoils }) => spoils === 'fx')
    .flatMap((finding) => {
      const reach = { of, from: firstSpoiled(finding), to: lastDayOfSpike(market, finding, to) };
      return effectOf(finding, Math.abs(1 - 1 / factorOf(finding)), reach, [from, to]);
    });
}

/** Watches a period being calculated, to learn the weights on the days of its findings. */
export class PeriodEffects implements Observer {
  readonly days: Set<Day>;
  private readonly market: Market;
  private readonly findings: Finding[];
  private readonly weights = new Map<Day, Map<string, number>>();

  constructor(
    private readonly context: Context,
    private readonly basket: Basket,
    private readonly until: Day,
  ) {
    this.market = context.market;
    this.findings = this.market.stretches(addDays(basket.priceDate, 1), until);
    this.days = new Set(this.findings.map((finding) => this.dayOf(finding)));
  }

  report({ date, opening }: Parameters<Observer['report']>[0]): void {
    this.weights.set(date, new Map(weightsOf(opening).map(([series, weight]) => [series, Number(weight)])));
  }

  effectsOf(period: LevelPeriod, starts: boolean): Effect[] {
    const { market, basket, until } = this;
    const { effectiveDate, members } = basket;
    const hasAdrs = members.some(
      ({ series }) => market.knows(series) && market.security(series).type === 'adr',
    );
    return [
      ...this.findings.flatMap((finding) => this.ofFinding(finding, period, starts)),
      ...effectsOfRates(
        market,
        addDays(effectiveDate, starts ? 0 : 1),
        until,
        hasAdrs ? 'level' : 'dollar level',
      ),
    ];
  }

  /** The session whose opening weights tell how much a finding matters: for an exit, the series' last. */
  private dayOf(finding: Finding): Day {
    const first = firstSpoiled(finding);
    const { calendar } = this.market;
    const day = finding.spoils === 'gone' ? calendar.shift(first, -1) : calendar.onOrAfter(first);
    return latest(day, calendar.shift(this.basket.effectiveDate, 1));
  }

  private ofFinding(finding: Finding, period: LevelPeriod, starts: boolean): Effect[] {
    const { context, market, basket, until } = this;
    const { index, priceDate, effectiveDate } = basket;
    const { spoils, series } = finding;
    const [first, factor, day] = [firstSpoiled(finding), factorOf(finding), this.dayOf(finding)];
    const effect = (share: number, of: Effect['of'], to?: Day): Effect[] =>
      effectOf(finding, share, { of, from: latest(first, effectiveDate), to }, [priceDate, until]);
    if (spoils === 'start') {
      const taken =
        starts && first === effectiveDate && namesOf(context, index).includes(finding.index ?? '');
      return taken ? effect(Math.abs(factor - 1), 'level') : [];
    }
    if (series && !market.knows(series)) return [];
    const weight = series ? (this.weights.get(day)?.get(market.codeOn(series, day)) ?? 0) : 1;
    const live = first > effectiveDate;
    const { listed, maintenance } = sessionRegime(context, index, day).rules;
    switch (spoils) {
      case 'close':
      case 'jump':
      case 'spike':
      case 'payment': {
        const to = lastDayOfSpike(market, finding, until);
        if (live) return effect(weight * Math.abs(factor - 1), 'level', to);
        return spoils !== 'payment' && (to ?? until) >= effectiveDate
          ? effect(weightShift(weight, factor), 'weight')
          : [];
      }
      case 'count':
        return maintenance.shares === 'follow' && !listed
          ? effect(weightShift(weight, factor), 'weight')
          : [];
      case 'scale':
        return listed ? [] : effect(weightShift(weight, factor), 'weight');
      case 'gone':
        return first > priceDate ? effect(weight, 'weight') : [];
      case 'idle':
      case 'stale':
        return effect(
          weight * this.missedMove(finding, period),
          'level',
          earliest(lastShown(finding), until),
        );
      default:
        return [];
    }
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
