// The indices that have no members: leveraged, inverse and currency.
import { notice } from '../../notices/notice.js';
import type { Context } from '../context.js';
import type { Day } from '../dates.js';
import { dec, Decimal, fixed } from '../decimal.js';
import type { ClosingState, DayWarning, Level, LevelPeriod } from '../results.js';
import type { Formula } from '../rules/schema.js';
import { byVariant, startingLevels } from './start.js';

type FormulaOf<Kind> = Extract<Formula, { kind: Kind }>;

const periodOf = (levels: Level[], carry: ClosingState | null, alerts: DayWarning[] = []): LevelPeriod => ({
  levels,
  changes: [],
  divisorChanges: [],
  alerts,
  turnover: null,
  carry,
});

/** A multiple of the underlying's daily price return. A loss of everything is final. */
export function leveragedPeriod(
  context: Context,
  index: string,
  { factor }: FormulaOf<'leveraged'>,
  underlying: readonly Level[],
  carry: ClosingState | null,
): LevelPeriod {
  const [first] = underlying;
  if (!first) return periodOf([], carry);
  let level = carry ? dec(carry.levels.pr) : startingLevels(context, index, first.date, 'MXN').pr;
  let previous = dec(carry?.underlying ?? first.pr);
  const levels = underlying.map(({ date, pr }) => {
    if (previous.gt(0))
      level = Decimal.max(0, level.times(dec(pr).div(previous).minus(1).times(factor).plus(1)));
    previous = dec(pr);
    return { date, pr: fixed(level) };
  });
  return periodOf(levels, { levels: byVariant(() => level.toFixed()), underlying: previous.toFixed() });
}

/** A day has a level only if it has a rate of its own. */
export function currencyPeriod(
  { market }: Context,
  { quote, scale }: FormulaOf<'currency'>,
  from: Day,
  to: Day,
): LevelPeriod {
  const days = market.calendar.businessDays(from, to).map((date) => ({ date, found: market.rate(date) }));
  const levels = days.flatMap(({ date, found }) =>
    found?.date === date
      ? [
          {
            date,
            pr: fixed(quote === 'pesos-per-dollar' ? found.rate.times(scale) : dec(scale).div(found.rate)),
          },
        ]
      : [],
  );
  const missing = days.filter(({ date, found }) => found?.date !== date).map(({ date }) => date);
  return periodOf(
    levels,
    null,
    missing[0]
      ? [{ date: missing[0], message: notice('no-level', { dates: missing, gap: notice('gap.no-rate') }) }]
      : [],
  );
}
