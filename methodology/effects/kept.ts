// A close that is wrong for a while moves those days' levels. This is what stays in them once it is right again.
import type { Context } from '../context.js';
import type { Day } from '../dates.js';
import { sessionRegime } from '../levels/period.js';
import { followsExchange } from '../levels/total-return.js';
import type { Basket, LevelPeriod } from '../results.js';
import type { WeightLog } from './weight-log.js';

/** The days on which a series' close is `factor` times the right one. */
export interface WrongCloses {
  series: string;
  factor: number;
  from: Day;
  to: Day;
}

/** The basket's value over the right one, when a member of this weight is priced `factor` times too high. */
export const overstated = (weight: number, factor: number): number => 1 / (1 - weight * (1 - 1 / factor));

export class Kept {
  /** Each day with a level after the effective date: the one before it, and what it reinvests of the basket's value. */
  private readonly sessions: { eve: Day; day: Day; paid: number }[];

  constructor(
    private readonly context: Context,
    private readonly basket: Basket,
    private readonly log: WeightLog,
    { levels }: LevelPeriod,
    before?: { pr: string; tr?: string },
  ) {
    const gain = (level = before): number => Number(level?.tr) / Number(level?.pr);
    this.sessions = levels
      .map((level, i) => ({
        eve: levels[i - 1]?.date ?? basket.effectiveDate,
        day: level.date,
        paid: gain(level) / gain(levels[i - 1]) - 1 || 0,
      }))
      .filter(({ day }) => day > basket.effectiveDate);
  }

  /** As a share of the level, and the first day whose level has any of it. */
  of(wrong: WrongCloses): { share: number; from: Day } | undefined {
    const { context, basket, log } = this;
    const { series, factor, from, to } = wrong;
    const isWrong = (day: Day): boolean => from <= day && day <= to;
    let [price, reinvested, first]: [number, number, Day?] = [1, 1];
    for (const { eve, day, paid } of this.sessions.filter((one) => isWrong(one.eve) || isWrong(one.day))) {
      const atOpen = isWrong(eve)
        ? overstated(log.weight('opening', day, series), this.adjusted(wrong, eve, day))
        : 1;
      // Whatever changes the basket overnight is made to keep the level as it closed, error and all.
      if (isWrong(eve)) price *= overstated(log.weight('closing', eve, series), factor) / atOpen;
      // A dividend buys the basket at its wrong value.
      const atClose = isWrong(day) ? overstated(log.weight('closing', day, series), factor) : 1;
      const buys = followsExchange(sessionRegime(context, basket.index, day)) ? atOpen : atClose;
      reinvested *= (1 + paid) / (1 + paid * buys);
      if (Math.abs(price - 1) + Math.abs(reinvested - 1) > 1e-6) first ??= day;
    }
    const share = Math.max(Math.abs(price - 1), Math.abs(price * reinvested - 1));
    return first ? { share, from: first } : undefined;
  }

  /** Cash that comes off a wrong close leaves the error as it is in pesos, and so changes its factor. */
  private adjusted({ series, factor }: WrongCloses, eve: Day, day: Day): number {
    const { market } = this.context;
    let error = 1 - 1 / factor;
    for (const event of market.capitalEvents(eve, day, series)) {
      const adjustment = event.type === 'spin_off' ? undefined : market.adjustment(event, series, day);
      if (adjustment) error *= Number(adjustment.before.div(adjustment.after).div(adjustment.shareRatio));
    }
    return 1 / Math.max(1 - error, 1e-9);
  }
}
