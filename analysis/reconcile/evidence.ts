// What a reconciliation draws on: our baskets on the official dates, and the records that can explain a difference.
import type { Published } from '../../ledger/reading/published.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { JobInputs } from '../../ledger/inputs/job-inputs.js';
import { cached } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { Decimal } from '../../methodology/decimal.js';
import { Refusal } from '../../methodology/errors.js';
import { findingsBetween, type Finding } from '../../methodology/findings.js';
import { calculatePeriod, proFormaHoldings, type Observer } from '../../methodology/levels/period.js';
import type { Holding } from '../../methodology/levels/position.js';
import type { Market } from '../../methodology/market/market.js';
import type { LevelPeriod, MemberChange, Snapshot } from '../../methodology/results.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import type { BasketDays } from '../../methodology/witness/rows.js';
import type { Entry } from '../../store/results.js';
import { reconstitutionOf, whatDecided, whyOutside } from '../explain/absence.js';
import { candidateOf } from '../explain/verdicts.js';

export function median(values: readonly Decimal[]): Decimal | null {
  const sorted = values.toSorted((a, b) => a.cmp(b));
  const [low, high] = [sorted[Math.ceil(sorted.length / 2) - 1], sorted[Math.floor(sorted.length / 2)]];
  return low && high ? low.plus(high).div(2) : null;
}

/** Without spreading, which a long history would overflow. */
export const largest = (values: readonly Decimal[]): Decimal | null =>
  values.reduce<Decimal | null>((most, value) => Decimal.max(most ?? value, value), null);

export class Evidence {
  readonly context: TracedContext;
  readonly market: Market;
  readonly reviews: Entry[];
  readonly periods: (LevelPeriod & { name: string })[];
  private readonly changes: MemberChange[];
  private readonly snapshots = new Map<string, Snapshot>();
  private readonly reconstitutions = new Map<string, Snapshot | undefined>();

  /** `inputs` is that of the published levels; `findings` are those of the data with the official rows. */
  constructor(
    private readonly published: Published,
    private readonly name: string,
    private readonly inputs: JobInputs,
    private readonly found: readonly Finding[],
  ) {
    this.context = new TracedContext(inputs);
    this.market = this.context.market;
    this.reviews = published.entries(name, 'reviews');
    this.periods = published.periods(name);
    this.changes = this.periods.flatMap(({ changes }) => changes);
  }

  snapshot({ name }: Entry): Snapshot {
    return cached(this.snapshots, name, () => this.published.behind.review(this.name, name));
  }

  /** The review in force after the close of a day. */
  reviewOn(day: Day): Entry | undefined {
    return this.reviews.findLast(({ to }) => to <= day);
  }

  reconstitutionOn(day: Day): Snapshot | undefined {
    const entry = this.reviewOn(day);
    return (
      entry &&
      cached(this.reconstitutions, entry.name, () =>
        reconstitutionOf(this.published.behind, this.name, this.snapshot(entry)),
      )
    );
  }

  decided(series: string, day: Day): string {
    const reconstitution = this.reconstitutionOn(day);
    const decided = whatDecided(reconstitution, this.changes, series, day);
    if (!reconstitution || candidateOf(reconstitution, series) || !decided.startsWith('outside'))
      return decided;
    const { universe } = rulesOn(this.inputs.rulebook(reconstitution.index), reconstitution.effectiveDate);
    return `${decided}: ${whyOutside(this.market, reconstitution, universe, series, universe.parent)}`;
  }

  findings(from: Day, to: Day, concerns: (finding: Finding) => boolean): Finding[] {
    return findingsBetween(this.found.filter(concerns), from, to);
  }

  /** The basket that takes over after a day's close, if it is an effective date. */
  incoming(day: Day, closing: readonly Holding[]): Holding[] | undefined {
    const entry = this.reviews.find(({ to }) => to === day);
    return entry && proFormaHoldings(new TracedContext(this.inputs), this.inputs.basket(entry), day, closing);
  }

  /** Each period's basket and days. An index that follows a formula has none. */
  basketDays(): BasketDays[] {
    const reviews = this.inputs.entries(this.published.address(this.name).index, 'reviews');
    return this.periods.flatMap(({ name, levels }, at) => {
      const review = reviews.find((one) => one.name === name);
      if (!review) return [];
      const basket = this.inputs.basket(review);
      const days = levels.map(({ date }) => date).filter((date) => date > basket.effectiveDate);
      return { basket, days, carry: this.periods[at - 1]?.carry ?? null };
    });
  }

  /** The closing baskets of many days, with one pass over each period. Days without a level are left out. */
  closings(days: ReadonlySet<Day>): Map<Day, Holding[]> {
    const closings = new Map<Day, Holding[]>();
    const reviews = this.inputs.entries(this.published.address(this.name).index, 'reviews');
    for (const [at, period] of this.periods.entries()) {
      const last = period.levels.findLast(({ date }) => days.has(date));
      if (!last) continue;
      const observer: Observer = { days, report: ({ date, closing }) => closings.set(date, closing) };
      const review = reviews.find(({ name }) => name === period.name);
      const carry = this.periods[at - 1]?.carry ?? null;
      const again =
        review &&
        calculatePeriod(
          new TracedContext(this.inputs),
          this.inputs.basket(review),
          last.date,
          carry,
          observer,
        );
      if (again?.levels.at(-1)?.pr !== last.pr) {
        throw new Refusal(
          `The published levels of ${this.name} are older than its reviews or this release. Run "bmv replay" to bring them up to date.`,
        );
      }
    }
    return closings;
  }
}
