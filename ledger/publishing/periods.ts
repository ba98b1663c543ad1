// The periods into which an index's levels are cut for calculating and storing.
import { addDays, earliest, yearOf, type Day } from '../../methodology/dates.js';
import { PeriodEffects } from '../../methodology/effects/of-levels.js';
import { leveragedEffects } from '../../methodology/effects/of-leverage.js';
import { effectsOfRates } from '../../methodology/effects/of-rates.js';
import { Refusal } from '../../methodology/errors.js';
import { effectsIn } from '../../methodology/evidence/terms.js';
import { currencyPeriod, leveragedPeriod } from '../../methodology/levels/formulas.js';
import { calculatePeriod } from '../../methodology/levels/period.js';
import { shortfallOfCloses, shortfallOfDividends } from '../../methodology/market/shortfalls.js';
import type { ClosingState, Level, LevelPeriod } from '../../methodology/results.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { readResult, type Entry } from '../../store/results.js';
import type { DueResult } from './draft.js';
import type { TracedContext } from '../inputs/traced-context.js';
import type { JobInputs } from '../inputs/job-inputs.js';

/** A period, with the effects that it adds to those it takes over. */
interface Calculated extends Pick<DueResult, 'notices' | 'effects'> {
  period: LevelPeriod;
}

/** The levels from one review to the next, or of a year for a currency index. */
export interface DuePeriod extends DueResult {
  calculate(context: TracedContext, carry: ClosingState | null): Calculated;
}

function basketPeriods(inputs: JobInputs, index: string, to: Day): DuePeriod[] {
  const reviews = inputs.entries(index, 'reviews');
  const last = reviews.at(-1);
  const due =
    last &&
    inputs.timetable
      .between(index, last.name, to.slice(0, 7))
      .find(({ review, effectiveDate }) => review > last.name && effectiveDate < to);
  if (due)
    throw new Refusal(
      `The levels of ${index} to ${to} need its review of ${due.review}, which has not been run.`,
    );
  return reviews.flatMap((review, i) => {
    const until = earliest(to, reviews[i + 1]?.to ?? to);
    const calculate = (context: TracedContext, carry: ClosingState | null): Calculated => {
      const basket = inputs.basket(review);
      const watch = new PeriodEffects(context, basket, until, carry);
      const period = calculatePeriod(context, basket, until, carry, watch.log);
      const notices = [shortfallOfCloses, shortfallOfDividends].flatMap((of) =>
        of(context.market, review.to, until),
      );
      return { period, notices, effects: watch.effectsOf(period) };
    };
    const { name, notices, effects, coverage, content } = review;
    const dependencies = { snapshot: content, ...(effects && { effects }) };
    return review.to > to
      ? []
      : [{ name, from: review.to, to: until, dependencies, notices, effects, coverage, calculate }];
  });
}

export function periodsDue(inputs: JobInputs, index: string, from: Day, to: Day): DuePeriod[] {
  const { formula } = inputs.rulebook(index);
  const { manifest } = inputs.loaded;
  if (!formula) return basketPeriods(inputs, index, earliest(to, lastLoadedDay(manifest) ?? to));
  if (formula.kind === 'leveraged') {
    const levelsOf = (entry: Entry): Level[] => readResult<LevelPeriod>(inputs.store, entry).levels;
    return inputs.entries(formula.underlying, 'levels').map((entry, i, entries) => {
      const around = (): Level[] => entries.slice(Math.max(0, i - 1), i + 2).flatMap(levelsOf);
      const inherited = effectsIn(entry);
      const effects = inherited.length > 0 ? leveragedEffects(inherited, formula.factor, around) : undefined;
      const calculate = (context: TracedContext, carry: ClosingState | null): Calculated => ({
        period: leveragedPeriod(context, index, formula, levelsOf(entry), carry),
      });
      const notices = entry.notices?.filter(({ code }) => code !== 'no-dividends');
      return {
        ...entry,
        dependencies: { underlying: entry.content, ...(effects && { effects }) },
        notices,
        effects,
        calculate,
      };
    });
  }
  const periods: DuePeriod[] = [];
  const last = earliest(to, inputs.loaded.data.tables.fx.at(-1)?.date ?? '');
  for (let first = from; first <= last; first = addDays(`${yearOf(first)}-12-31`, 1)) {
    const span = { from: first, to: earliest(last, `${yearOf(first)}-12-31`) };
    periods.push({
      name: String(yearOf(first)),
      ...span,
      calculate: (context) => ({
        period: currencyPeriod(context, formula, span.from, span.to),
        effects: effectsOfRates(context.market, span.from, span.to, 'level'),
      }),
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
