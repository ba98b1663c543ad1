// A finding's likely effect on one index. These are estimates that rank findings, so they are plain numbers.
import type { Day } from '../dates.js';
import { describeFinding, findingsBetween, type Episode, type Finding } from '../findings.js';
import type { Market } from '../market/market.js';

export interface Doubt {
  /** With `detail`, it identifies the finding to accept. */
  id: string;
  detail?: string;
  message: string;
  /** In basis points. */
  effect: number;
  of: 'level' | 'weight' | 'dollar level';
  /** The days whose figures it spoils. Without `to`, every later level too. */
  from: Day;
  to?: Day;
}

/** How a finding spoils results. */
type Harm =
  | 'close' // a wrong close or event: one day's return, and the weights from then on
  | 'payment' // one day's return alone
  | 'count' // the series' size, for as long as the row stands
  | 'scale' // the series' size on the finding's days
  | 'idle' // its closes stand still, and its liquidity is understated
  | 'stale'
  | 'liquidity'
  | 'gone' // it is left out
  | 'unpriced'
  | 'figure' // an input that only some rules read
  | 'fx'
  | 'start'
  | 'none'; // it refuses or alerts by itself, or moves nothing

export const HARMS: Record<Finding['code'], Harm> = {
  'missing-day': 'none',
  'holiday-trading': 'none',
  'no-volume-day': 'none',
  'late-review': 'none',
  'repeated-day': 'stale',
  'stale-price': 'stale',
  'no-volume-run': 'idle',
  'dead-feed': 'idle',
  'possible-split': 'close',
  'price-jump': 'close',
  'price-spike': 'close',
  rescaled: 'close',
  'split-mismatch': 'close',
  'event-mismatch': 'close',
  'conversion-mismatch': 'payment',
  'spin-off-mismatch': 'payment',
  'payment-mismatch': 'payment',
  'repeated-event': 'payment',
  'exit-price': 'payment',
  'close-off-holdings': 'scale',
  'share-jump': 'count',
  'float-jump': 'count',
  'implausible-count': 'count',
  'odd-value': 'liquidity',
  'unknown-volume': 'liquidity',
  'volume-jump': 'liquidity',
  'traded-after-exit': 'gone',
  'member-without-data': 'unpriced',
  'statement-jump': 'figure',
  'score-jump': 'figure',
  'rate-jump': 'figure',
  'fx-jump': 'fx',
  'level-jump': 'start',
};

/** Business days within which a jump that comes back counts as a passing one. */
const SPIKE_DAYS = 5;

export const factorOf = ({ factor = 1 }: Episode): number => Math.max(factor, 1e-9);

/** How far a weight moves when the size behind it is divided by `factor`. */
export function weightShift(weight: number, factor: number, cap = 1): number {
  const fit = weight / factor / (1 - weight + weight / factor);
  return Math.abs(Math.min(weight, cap) - Math.min(fit, cap));
}

/** Whether a later figure, over the one in doubt, takes back most of the error. */
export const takesBack = (episode: Episode, change: number): boolean =>
  Math.abs(Math.log(factorOf(episode) * change)) < Math.abs(Math.log(factorOf(episode))) / 4;

/** The last day of a jump in a close or a rate that is taken back by `until`. */
export function lastDayOfSpike(market: Market, episode: Episode, until: Day): Day | undefined {
  const { code, series, first, last } = episode;
  const figureOn = (day: Day): number =>
    Number(series ? market.close(series, day)?.price : market.rate(day)?.rate);
  if (code === 'price-spike') return first;
  if (series && code !== 'possible-split' && code !== 'price-jump') return undefined;
  const days = market.calendar.businessDays(last, market.calendar.shift(last, SPIKE_DAYS));
  const back = days.find((day) => day <= until && takesBack(episode, figureOn(day) / figureOn(last)));
  return back && market.calendar.shift(back, -1);
}

/** None for an effect under one basis point. `share` is the effect as a fraction, and `seen` the days to name. */
export function doubtOf(
  episode: Episode,
  share: number,
  reach: Pick<Doubt, 'of' | 'from' | 'to'>,
  [from, to]: [Day, Day],
): Doubt[] {
  const effect = Math.round(Math.min(share, 1e6) * 1e5) / 10;
  if (!(effect >= 1)) return [];
  const [named = { ...episode, dates: episode.dates.slice(0, 1) }] = findingsBetween([episode], from, to);
  return [{ id: episode.id, detail: episode.detail, message: describeFinding(named), effect, ...reach }];
}
