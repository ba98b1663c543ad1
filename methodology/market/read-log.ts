import { FAR_AHEAD, LONG_AGO, type Day } from '../dates.js';
import type { InputRows } from '../inputs.js';

/** The input tables, with dividends apart from other events because few results read them. */
export type RowKind = keyof InputRows | 'daily' | 'dividends' | 'findings';

export interface Span {
  from: Day;
  to: Day;
}

/** The days that a calculation reads of each source, by which a later run knows whether a correction touches it. */
export class ReadLog {
  private readonly bySource = new Map<RowKind, Span>();
  private through = LONG_AGO;

  /** Some series was looked at as of this day. */
  reach(day: Day): void {
    if (day > this.through) this.through = day;
  }

  read(source: RowKind, from: Day, to: Day): void {
    const span = this.bySource.get(source);
    if (!span) return void this.bySource.set(source, { from, to });
    if (from < span.from) span.from = from;
    if (to > span.to) span.to = to;
  }

  spans(): Map<RowKind, Span> {
    // A share count or a listing can rest on a row of any age.
    const standing = (['securities', 'shares', 'events', 'suspensions'] as const).map(
      (source): [RowKind, Span] => [source, { from: LONG_AGO, to: this.through }],
    );
    const holidays: [RowKind, Span] = ['holidays', { from: LONG_AGO, to: FAR_AHEAD }];
    return new Map([...this.bySource, ...(this.through > LONG_AGO ? standing : []), holidays]);
  }
}
