// The periods into which an index's levels are cut for calculating and storing.
import { addDays, earliest, yearOf, type Day } from '../methodology/dates.js';
import { Refusal } from '../methodology/errors.js';
import { currencyPeriod, leveragedPeriod } from '../methodology/levels/formulas.js';
import { calculatePeriod } from '../methodology/levels/period.js';
import type { ClosingState, LevelPeriod } from '../methodology/results.js';
import { lastLoadedDay } from '../store/data.js';
import { readResult } from '../store/results.js';
import type { DueResult } from './publish.js';
import type { TracedContext } from './traced-context.js';
import type { Vintage } from './vintage.js';

/** The levels from one review to the next, or of a year for a currency index. */
export interface DuePeriod extends DueResult {
  calculate(context: TracedContext, carry: ClosingState | null): LevelPeriod;
}

function basketPeriods(vintage: Vintage, index: string, to: Day): DuePeriod[] {
  const reviews = vintage.entries(index, 'reviews');
  const last = reviews.at(-1);
  const due =
    last &&
    vintage.timetable
      .between(index, last.name, to.slice(0, 7))
      .find(({ review, effectiveDate }) => review > last.name && effectiveDate < to);
  if (due)
    throw new Refusal(
      `The levels of ${index} to ${to} need its review of ${due.review}, which has not been run.`,
    );
  return reviews.flatMap((review, i) => {
    const until = earliest(to, reviews[i + 1]?.to ?? to);
    const calculate = (context: TracedContext, carry: ClosingState | null): LevelPeriod =>
      calculatePeriod(context, vintage.basket(review), until, carry);
    return review.to > to
      ? []
      : [
          {
            name: review.name,
            from: review.to,
            to: until,
            given: { snapshot: review.content },
            caveats: review.caveats,
            calculate,
          },
        ];
  });
}

export function periodsDue(vintage: Vintage, index: string, from: Day, to: Day): DuePeriod[] {
  const { formula } = vintage.rulebook(index);
  const { manifest } = vintage.loaded;
  if (!formula) return basketPeriods(vintage, index, earliest(to, lastLoadedDay(manifest) ?? to));
  if (formula.kind === 'leveraged') {
    return vintage.entries(formula.underlying, 'levels').map((entry) => ({
      ...entry,
      given: { underlying: entry.content },
      calculate: (context, carry) =>
        leveragedPeriod(context, index, formula, readResult<LevelPeriod>(vintage.store, entry).levels, carry),
    }));
  }
  const periods: DuePeriod[] = [];
  for (let first = from; first <= to; first = addDays(`${yearOf(first)}-12-31`, 1)) {
    const span = { from: first, to: earliest(to, `${yearOf(first)}-12-31`) };
    periods.push({
      name: String(yearOf(first)),
      ...span,
      calculate: (context) => currencyPeriod(context, formula, span.from, span.to),
    });
  }
  return periods;
}

/** New days leave the version as it is; only a changed figure is a restatement. */
export function onlyAdds(published: LevelPeriod, period: LevelPeriod): boolean {
  const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);
  const scale = published.carry?.usdScale;
  const kept = published.levels.every(({ fx, ...level }, i) => {
    const { fx: rate, ...now } = period.levels[i] ?? {};
    return same(level, now) && (fx ?? rate) === rate;
  });
  return kept && (!scale || same(scale, period.carry?.usdScale));
}
