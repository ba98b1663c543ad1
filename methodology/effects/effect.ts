// A finding's likely effect on one index. These are estimates that rank findings, so they are plain numbers.
import type { Notice } from '../../notices/notice.js';
import type { Day } from '../dates.js';
import { findingsBetween, firstSpoiled, idOf, lastShown, type Finding } from '../findings.js';
import { Market } from '../market/market.js';

export interface Effect {
  /** With the finding's facts, it identifies what a person accepts. */
  id: string;
  /** Cut to the days that bear on the result. */
  finding: Notice;
  /** In basis points. */
  size: number;
  of: 'level' | 'weight' | 'dollar level';
  /** The days whose figures it spoils. Without `to`, every later level too. */
  from: Day;
  to?: Day;
}

/** Business days within which a jump that comes back counts as a passing one. */
const SPIKE_DAYS = 5;

export const factorOf = ({ factor = 1 }: Finding): number => Math.max(factor, 1e-9);

/** How far a weight moves when the size behind it is divided by `factor`. */
export function weightShift(weight: number, factor: number, cap = 1): number {
  const fit = weight / factor / (1 - weight + weight / factor);
  return Math.abs(Math.min(weight, cap) - Math.min(fit, cap));
}

/** Whether a later figure, over the one that looks wrong, takes back most of the error. */
export const takesBack = (finding: Finding, change: number): boolean =>
  Math.abs(Math.log(factorOf(finding) * change)) < Math.abs(Math.log(factorOf(finding))) / 4;

/** The last day of a jump in a close or a rate that is taken back by `until`. */
export function lastDayOfSpike(market: Market, finding: Finding, until: Day): Day | undefined {
  const { spoils, series } = finding;
  if (spoils === 'spike') return firstSpoiled(finding);
  if (spoils !== 'jump' && spoils !== 'fx') return undefined;
  const last = lastShown(finding);
  const figureOn = (day: Day): number =>
    Number(series ? market.close(series, day)?.price : market.rate(day)?.rate);
  const days = market.calendar.businessDays(last, market.calendar.shift(last, SPIKE_DAYS));
  const back = days.find((day) => day <= until && takesBack(finding, figureOn(day) / figureOn(last)));
  return back && market.calendar.shift(back, -1);
}

/** None under one basis point. `share` is the effect as a fraction, and the last argument the days to name. */
export function effectOf(
  finding: Finding,
  share: number,
  reach: Pick<Effect, 'of' | 'from' | 'to'>,
  [from, to]: [Day, Day],
): Effect[] {
  const size = Math.round(Math.min(share, 1e6) * 1e5) / 10;
  if (!(size >= 1)) return [];
  const [named = { ...finding, dates: finding.dates.slice(0, 1) }] = findingsBetween([finding], from, to);
  return [{ id: idOf(finding), finding: named, size, ...reach }];
}
