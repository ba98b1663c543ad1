import type { Context } from '../../methodology/context.js';
import type { Day, Month } from '../../methodology/dates.js';
import { required } from '../../methodology/errors.js';
import { Market } from '../../methodology/market/market.js';
import type { Basket, MonthEnd } from '../../methodology/results.js';
import type { Rulebook } from '../../methodology/rules/rulebook.js';
import type { Timetable } from '../../methodology/schedule.js';
import type { Read } from './reads.js';
import type { JobInputs } from './job-inputs.js';

/** One calculation's access to a job's inputs. It keeps a trace of everything that the calculation reads. */
export class TracedContext implements Context {
  readonly market: Market;
  readonly timetable: Timetable;
  private readonly trace: Read[] = [{ kind: 'engine' }, { kind: 'policies' }];

  constructor(
    private readonly inputs: JobInputs,
    index?: string,
    /** The month-ends that it may read. A published result that is worked out again has stated its own before. */
    private readonly stated?: readonly Month[],
  ) {
    this.market = new Market(inputs.loaded.data);
    this.timetable = inputs.timetable;
    if (index) this.trace.push({ kind: 'rules', index });
  }

  rulebook(index: string): Rulebook {
    return this.inputs.rulebook(index);
  }

  monthEnd(month: Month): MonthEnd {
    this.trace.push({ kind: 'month-end', month });
    const allowed = this.stated?.includes(month) ?? true;
    return required(allowed ? this.inputs.monthEndOf(month) : undefined, `stated month-end of ${month}`);
  }

  basket(index: string, review: Month): Basket | undefined {
    this.trace.push({ kind: 'review', index, review });
    const entry = this.inputs.entries(index, 'reviews').find(({ name }) => name === review);
    return entry && this.inputs.basket(entry);
  }

  baskets(index: string, from: Day, to: Day): Basket[] {
    this.trace.push({ kind: 'reviews', index, from, to });
    return this.inputs.reviewsInForce(index, from, to).map((entry) => this.inputs.basket(entry));
  }

  reads(): Read[] {
    const rows = [...this.market.seen.spans()].map(([source, span]): Read => ({
      kind: 'rows',
      source,
      ...span,
    }));
    return [...this.trace, ...rows];
  }
}
