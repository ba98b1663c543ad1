// What the rest of the data says of findings: it clears those that it confirms, and joins those of one bad day.
import { notice, type Notice } from '../../notices/notice.js';
import { cached, unique } from '../collections.js';
import type { Day } from '../dates.js';
import { factorOf, type Effect } from '../effects/effect.js';
import { SPIKE_DAYS } from '../effects/spells.js';
import { idOf, type Finding } from '../findings.js';
import type { Market } from '../market/market.js';
import { industryOnMove } from './industry.js';
import { listOnCount, listOnMove } from './lists.js';
import { daysInDoubt, isDoubted, isMove, jumpsBack, moveOn } from './moves.js';
import { unlessRefused } from './refused.js';
import { standInsOn, type StandIn } from './stand-in.js';
import { vendorOnMove, type SourcedMove } from './vendors.js';

/** A gap says something only at so many times what chance gives. */
const CLEAR_OF_NOISE = 4.5;
/** So many closes in doubt on one day may be one fault of the vendor. */
export const MANY = 3;

type Verdict = Partial<Pick<Effect, 'id' | 'finding' | 'cleared'>>;

export function badDay(day: Day, members: readonly string[] = []): Pick<Effect, 'id' | 'finding'> {
  const finding = notice(members.length > 0 ? 'bad-day' : 'bad-day.unnamed', { dates: [day], members });
  return { id: idOf({ ...finding, code: 'bad-day' }), finding };
}

/** Whether a finding is one of those that a bad day stands for. */
export function isPartOf(finding: Finding, { dates, facts }: Notice): boolean {
  const members = facts?.members as string[];
  return (
    isMove(finding) && members.includes(finding.series ?? '') && daysInDoubt(finding).join() === dates?.join()
  );
}

/** The finding in the data that an effect is of, if it is about one known series. */
export function findingBehind(market: Market, { finding }: Pick<Effect, 'finding'>): Finding | undefined {
  return 'spoils' in finding && finding.series && market.knows(finding.series)
    ? (finding as Finding)
    : undefined;
}

/** It rests on the data alone, so one serves every index. */
export class Scales {
  private readonly verdicts = new Map<string, Verdict>();
  private readonly standIns = new Map<Day, StandIn[]>();

  constructor(
    private readonly market: Market,
    private readonly moves: readonly SourcedMove[] = [],
  ) {}

  weigh(effects: readonly Effect[]): Effect[] {
    return effects.map((effect) => {
      const finding = effect.shown ? undefined : findingBehind(this.market, effect);
      if (!finding || !(isMove(finding) || finding.spoils === 'count')) return effect;
      const verdict = (): Verdict => unlessRefused(() => this.verdictOn(finding)) ?? {};
      return { ...effect, ...cached(this.verdicts, JSON.stringify(finding), verdict) };
    });
  }

  private verdictOn(finding: Finding): Verdict {
    if (finding.spoils === 'count') return { cleared: listOnCount(this.market, finding) };
    const verdicts = daysInDoubt(finding).map((day) => this.onMove(finding, day));
    return (
      (verdicts.length === 1 || verdicts.every(({ cleared }) => cleared) ? verdicts[0] : undefined) ?? {}
    );
  }

  private onMove(finding: Finding, day: Day): Verdict {
    const { market } = this;
    const { series = '', spoils } = finding;
    if (!isDoubted(finding, moveOn(market, series, day))) return {};
    const standIns = cached(this.standIns, day, () => standInsOn(market, day));
    const together = market
      .stretches(day, day)
      .filter((one) => isMove(one) && one.series && daysInDoubt(one).includes(day));
    const members = unique(together.flatMap((one) => one.series ?? [])).sort();
    const { calendar } = market;
    const later = calendar.businessDays(calendar.shift(day, 1), calendar.shift(day, SPIKE_DAYS));
    const passes = spoils === 'spike' || jumpsBack(market, finding, later);
    // Without a list, a true move of series that the index does not hold would leave the same gap.
    const disagreeing = standIns.filter(
      ({ gap, noise, listed }) => Math.abs(gap) > CLEAR_OF_NOISE * noise && (listed || passes),
    );
    const harmIn = ({ weights }: StandIn): number => (weights.get(series) ?? 0) * (factorOf(finding) - 1);
    // Two wrong closes can cancel in the level.
    const alone = together.every((one) => factorOf(one) > 1 === factorOf(finding) > 1);
    const witness = standIns.find(
      (one) => Math.abs(harmIn(one)) > Math.max(CLEAR_OF_NOISE * one.noise, 3 * Math.abs(one.gap)),
    );
    if (members.length >= MANY && disagreeing.length > 0 && !(witness && !passes))
      return badDay(day, members);
    if (witness && alone) return { cleared: notice('cleared.level', { index: witness.index, dates: [day] }) };
    if (spoils === 'close' || disagreeing.some((one) => one.gap / harmIn(one) > 0.5 && harmIn(one) !== 0))
      return {};
    const ofIndustry = (): Notice | undefined => (passes ? undefined : industryOnMove(market, finding, day));
    return {
      cleared: listOnMove(market, finding, day) ?? ofIndustry() ?? vendorOnMove(this.moves, finding, day),
    };
  }
}
