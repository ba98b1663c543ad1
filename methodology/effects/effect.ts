// A finding's likely effect on one index. These are estimates that rank findings, so they are plain numbers.
import type { Notice } from '../../notices/notice.js';
import type { Day } from '../dates.js';
import { idOf, type Finding } from '../findings.js';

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
  /** Where it is known for those days: the level over the one that would fit. */
  factor?: number;
  /** The evidence that the data is right after all. */
  cleared?: Notice;
  /** How the official level shows its size, if that is where the size comes from. */
  shown?: Notice;
}

export type Reach = Pick<Effect, 'of' | 'from' | 'to' | 'factor'>;

export const factorOf = ({ factor = 1 }: Finding): number => Math.max(factor, 1e-9);

/** What a weight becomes when the size behind it is divided by `factor`. */
export const weightAfter = (weight: number, factor: number): number =>
  weight / factor / (1 - weight + weight / factor);

export const weightShift = (weight: number, factor: number, cap = 1): number =>
  Math.abs(Math.min(weight, cap) - Math.min(weightAfter(weight, factor), cap));

/** However large the error, a figure that is still this far off has not come back. */
const STILL_OFF = Math.log(1.25);

/** Whether a later figure, over the one that looks wrong, takes back most of the error. */
export function takesBack(finding: Finding, change: number, limit = STILL_OFF): boolean {
  const error = Math.log(factorOf(finding));
  return Math.abs(error + Math.log(change)) < Math.min(Math.abs(error) / 4, limit);
}

/** None under one basis point. `share` is the effect as a fraction. */
export function sized(
  cause: Pick<Effect, 'id' | 'finding' | 'shown'>,
  share: number,
  reach: Reach,
): Effect[] {
  const size = Math.round(Math.min(share, 1e6) * 1e5) / 10;
  const { id, finding, shown } = cause;
  return size >= 1 ? [{ id, finding, size, ...reach, ...(shown && { shown }) }] : [];
}

/** The last argument is the days to name, if not all of the finding's. */
export function effectOf(finding: Notice, share: number, reach: Reach, named?: [Day, Day]): Effect[] {
  const { dates = [] } = finding;
  const within = named ? dates.filter((day) => day >= named[0] && day <= named[1]) : dates;
  const cut = { ...finding, dates: within.length > 0 ? within : dates.slice(0, 1) };
  return sized({ id: idOf(finding), finding: cut }, share, reach);
}
