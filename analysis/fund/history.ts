// One walk through an index's published days, for a simulation, a period's contributions and the daily views.
import type { JobInputs } from '../../ledger/inputs/job-inputs.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { Published } from '../../ledger/reading/published.js';
import type { Day } from '../../methodology/dates.js';
import { dec, fixed } from '../../methodology/decimal.js';
import { daysOfPeriod, type IndexDay } from '../../methodology/fund/days.js';
import type { Numeric } from '../../methodology/inputs.js';
import { refusal } from '../../methodology/refusal.js';
import { jobInputsOf } from '../baskets.js';

/** A double as published text, without the digits that are only its rounding. */
export const figure = (value: number): Numeric => fixed(dec(value.toPrecision(14)));

export const hasMembers = (published: Published, name: string): boolean =>
  !published.rulebookIn(published.address(name), published.levelsLedger(name)).formula;

/** The data and rules behind the levels of an index that has members. */
export function inputsOfLevels(published: Published, name: string): Promise<JobInputs> {
  if (!hasMembers(published, name)) throw refusal('fund.refused.formula', { index: name });
  return jobInputsOf(published, name, published.levelsLedger(name));
}

/**
 * The days after one close and up to another, a period at a time. It is refused if they do not give the published
 * levels again. It notes no figure: the caller reads the levels that its answer rests on.
 */
export function* walk(
  published: Published,
  name: string,
  inputs: JobInputs,
  after: Day,
  to: Day,
): Generator<IndexDay[]> {
  const unnoted = published.at(published.asOf);
  const reviews = inputs.entries(published.address(name).index, 'reviews');
  let eve: Day | undefined;
  for (const { name: review, levels } of unnoted.periods(name, { from: after, to })) {
    const last = levels.findLast(({ date }) => date <= to);
    if (last && last.date > after) {
      const entry = reviews.find((one) => one.name === review);
      const carry = unnoted.carryInto(name, review);
      const again =
        entry && daysOfPeriod(new TracedContext(inputs), inputs.basket(entry), last.date, carry, eve);
      if (again?.period.levels.at(-1)?.pr !== last.pr) throw refusal('fund.refused.older', { index: name });
      yield again.days.filter(({ date }) => date > after);
    }
    eve = last?.date ?? eve;
  }
}

/** A history that fell to nothing and began again has no return across that. */
export function requireUnbroken(name: string, levels: readonly { date: Day; pr: Numeric }[]): void {
  const worthless = levels.find(({ pr }) => !(Number(pr) > 0));
  if (worthless) throw refusal('fund.refused.worthless', { index: name, dates: [worthless.date] });
}
