// An index's own basket against its official levels. It sees what no stand-in can: a count, or a small member's move.
import { notice, type Notice } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import type { Context } from '../context.js';
import type { Day } from '../dates.js';
import { factorOf } from '../effects/effect.js';
import type { Finding } from '../findings.js';
import type { InputRows } from '../inputs.js';
import { calculatePeriod, type Session } from '../levels/period.js';
import type { Holding } from '../levels/position.js';
import type { Basket } from '../results.js';
import { agrees, checkLevels, witnessesOf } from '../witness/gaps.js';
import type { DayCheck } from '../witness/terms.js';
import { holdsCount } from './lists.js';
import { daysInDoubt, isDoubted, rootMeanSquare } from './moves.js';

/** The error would have shown at so many times what chance gives. */
const CLEAR_OF_NOISE = 6;
/** The days that it takes to know what chance gives, where the levels do not agree to their rounding. */
const FEWEST = 8;

const valueOf = (holdings: readonly Holding[], only?: string): number =>
  holdings.reduce(
    (sum, { series, indexShares, price }) =>
      only && series !== only ? sum : sum + Number(indexShares) * Number(price),
    0,
  );

/** Whether the gaps of those days lack the `harm` that the error would have done to each. */
function lacksHarm(tested: readonly (DayCheck & { harm: number })[], others: readonly DayCheck[]): boolean {
  const harm = Math.hypot(...tested.map((one) => one.harm));
  const shown = Math.abs(tested.reduce((sum, one) => sum + one.gap * one.harm, 0)) / harm;
  if (tested.every(agrees)) return harm > CLEAR_OF_NOISE * Math.max(0, ...tested.map((one) => one.rounding));
  const noise = rootMeanSquare(others.map(({ gap }) => gap));
  return others.length >= FEWEST && harm > CLEAR_OF_NOISE * noise && shown < Math.min(harm / 4, 4 * noise);
}

export class OwnBasket {
  private readonly sessions = new Map<Day, Session>();
  /** Of one session each, by variant. */
  private readonly checks: DayCheck[][];

  constructor(
    private readonly context: Context,
    basket: Basket,
    until: Day,
    private readonly official: readonly InputRows['official_levels'][],
  ) {
    const report = (session: Session): void => void this.sessions.set(session.date, session);
    const { levels } = calculatePeriod(context, basket, until, null, { days: { has: () => true }, report });
    const daily = witnessesOf(levels, official)
      .flatMap(checkLevels)
      .filter(({ since, date }) => context.market.calendar.shift(since, 1) === date);
    this.checks = [...groupBy(daily, ({ variant }) => variant).values()];
  }

  /** `from` is the first day on which the finding bears on this basket. */
  confirms(finding: Finding, from: Day): Notice | undefined {
    const isCount = finding.spoils === 'count';
    const harms = new Map(isCount ? this.harmOfCount(finding, from) : this.harmOfMove(finding));
    const trials = this.checks
      .map((own) => ({
        tested: own.flatMap((one) => (harms.has(one.date) ? { ...one, harm: harms.get(one.date) ?? 0 } : [])),
        others: own.filter(({ date }) => harms.has(date) === isCount),
      }))
      .filter(({ tested }) => tested.length > 0);
    if (trials.length === 0 || !trials.every(({ tested, others }) => lacksHarm(tested, others)))
      return undefined;
    const about = {
      index: this.official[0]?.index,
      dates: trials[0]?.tested.slice(0, 1).map(({ date }) => date),
    };
    return notice(isCount ? 'cleared.level-count' : 'cleared.level', about);
  }

  /** The share of the basket's value that would be too much, and the series' move. */
  private excess(finding: Finding, holdings: 'opening' | 'closing', session: Session): [number, number] {
    const code = this.context.market.codeOn(finding.series ?? '', session.date);
    const weight = valueOf(session[holdings], code) / valueOf(session[holdings]);
    return [
      weight * (1 - 1 / factorOf(finding)),
      valueOf(session.closing, code) / valueOf(session.opening, code),
    ];
  }

  private harmOfMove(finding: Finding): [Day, number][] {
    const [day = '', ...more] = daysInDoubt(finding);
    const session = this.sessions.get(day);
    if (!session || more.length > 0) return [];
    const [excess, move] = this.excess(finding, 'closing', session);
    return isDoubted(finding, move) ? [[day, excess]] : [];
  }

  /** A cap, or a weight that is set by another measure, keeps the count out of the level. */
  private harmOfCount(finding: Finding, from: Day): [Day, number][] {
    return [...this.sessions.values()].flatMap((session) => {
      const { date, opening, closing } = session;
      const shares = new Map(opening.map(({ series, indexShares }) => [series, Number(indexShares)]));
      if (date < from || !holdsCount(this.context.market, finding, shares, date)) return [];
      const [excess, move] = this.excess(finding, 'opening', session);
      return [[date, (excess * (move - valueOf(closing) / valueOf(opening))) / (1 - excess)]];
    });
  }
}
