// What the findings in a period's data are likely to do to its levels.
import type { Context } from '../context.js';
import { addDays, earliest, latest, type Day } from '../dates.js';
import type { Episode } from '../findings.js';
import { sessionRegime, type Inspection } from '../levels/period.js';
import { weightsOf } from '../levels/position.js';
import type { Market } from '../market/market.js';
import { namesOf } from '../membership/records.js';
import type { Basket, LevelPeriod } from '../results.js';
import { doubtOf, factorOf, HARMS, lastDayOfSpike, weightShift, type Doubt } from './doubt.js';

/** A wrong exchange rate spoils the whole of a level that is converted at it. */
export function doubtsOfRates(market: Market, from: Day, to: Day, of: Doubt['of']): Doubt[] {
  return market
    .episodes(from, to)
    .filter(({ code }) => HARMS[code] === 'fx')
    .flatMap((episode) => {
      const reach = { of, from: episode.first, to: lastDayOfSpike(market, episode, to) };
      return doubtOf(episode, Math.abs(1 - 1 / factorOf(episode)), reach, [from, to]);
    });
}

/** Watches a period being calculated, to learn the weights on the days of its findings. */
export class PeriodDoubts implements Inspection {
  readonly days: Set<Day>;
  private readonly market: Market;
  private readonly episodes: Episode[];
  private readonly weights = new Map<Day, Map<string, number>>();

  constructor(
    private readonly context: Context,
    private readonly basket: Basket,
    private readonly until: Day,
  ) {
    this.market = context.market;
    this.episodes = this.market.episodes(addDays(basket.priceDate, 1), until);
    this.days = new Set(this.episodes.map((episode) => this.dayOf(episode)));
  }

  report({ date, opening }: Parameters<Inspection['report']>[0]): void {
    this.weights.set(date, new Map(weightsOf(opening).map(([series, weight]) => [series, Number(weight)])));
  }

  doubtsOf(period: LevelPeriod, starts: boolean): Doubt[] {
    const { market, basket, until } = this;
    const { effectiveDate, members } = basket;
    const hasAdrs = members.some(
      ({ series }) => market.knows(series) && market.security(series).type === 'adr',
    );
    return [
      ...this.episodes.flatMap((episode) => this.ofEpisode(episode, period, starts)),
      ...doubtsOfRates(
        market,
        addDays(effectiveDate, starts ? 0 : 1),
        until,
        hasAdrs ? 'level' : 'dollar level',
      ),
    ];
  }

  /** The session whose opening weights tell how much a finding matters: for an exit, the series' last. */
  private dayOf({ code, first }: Episode): Day {
    const { calendar } = this.market;
    const day = HARMS[code] === 'gone' ? calendar.shift(first, -1) : calendar.onOrAfter(first);
    return latest(day, calendar.shift(this.basket.effectiveDate, 1));
  }

  private ofEpisode(episode: Episode, period: LevelPeriod, starts: boolean): Doubt[] {
    const { context, market, basket, until } = this;
    const { index, priceDate, effectiveDate } = basket;
    const { code, series, first, last } = episode;
    const [harm, factor, day] = [HARMS[code], factorOf(episode), this.dayOf(episode)];
    const doubt = (share: number, of: Doubt['of'], to?: Day): Doubt[] =>
      doubtOf(episode, share, { of, from: latest(first, effectiveDate), to }, [priceDate, until]);
    if (harm === 'start') {
      const taken =
        starts && first === effectiveDate && namesOf(context, index).includes(episode.index ?? '');
      return taken ? doubt(Math.abs(factor - 1), 'level') : [];
    }
    if (series && !market.knows(series)) return [];
    const weight = series ? (this.weights.get(day)?.get(market.codeOn(series, day)) ?? 0) : 1;
    const live = first > effectiveDate;
    const { listed, maintenance } = sessionRegime(context, index, day).rules;
    switch (harm) {
      case 'close':
      case 'payment': {
        const to = lastDayOfSpike(market, episode, until);
        if (live) return doubt(weight * Math.abs(factor - 1), 'level', to);
        return harm === 'close' && (to ?? until) >= effectiveDate
          ? doubt(weightShift(weight, factor), 'weight')
          : [];
      }
      case 'count':
        return maintenance.shares === 'follow' && !listed ? doubt(weightShift(weight, factor), 'weight') : [];
      case 'scale':
        return listed ? [] : doubt(weightShift(weight, factor), 'weight');
      case 'gone':
        return first > priceDate ? doubt(weight, 'weight') : [];
      case 'idle':
      case 'stale':
        return doubt(weight * this.missedMove(episode, period), 'level', earliest(last, until));
      default:
        return [];
    }
  }

  /** What a close that stands still misses: the index's largest move meanwhile, or for a whole market, its usual one. */
  private missedMove({ series, first, last }: Episode, { levels }: LevelPeriod): number {
    const prices = levels.map(({ pr }) => Number(pr));
    if (!series) {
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
