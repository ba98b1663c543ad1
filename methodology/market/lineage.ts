// A conversion into a new code is a change of name, not of company. This file finds those renames and files each
// row under the code that then stands for the company, so that nothing else has to think of them.
import { cached, groupBy } from '../collections.js';
import { addDays, compareText, type Day } from '../dates.js';
import { dec, ONE, ZERO, type Decimal } from '../decimal.js';
import type { CorporateEvent, InputTables, Numeric, SharesRow } from '../inputs.js';
import { endsSeries, EVENT_ORDER, isExit, ratioOf, splitRatio } from './corporate-actions.js';

/** A new series may trade "when issued" before its shares are handed out, but not for this long. */
const WHEN_ISSUED_DAYS = 30;

/** A spin-off or a conversion: an event that pays in the shares of another series. */
export type Transfer = CorporateEvent & { other: string };

export const isTransfer = (event: CorporateEvent): event is Transfer =>
  (event.type === 'spin_off' || event.type === 'conversion') && event.other !== null;

const isConversion = (event: CorporateEvent): event is Transfer =>
  isTransfer(event) && event.type === 'conversion';

/** A cancellation undoes the regular dividend of its own date, or else the special one. */
function withoutCancelled(events: readonly CorporateEvent[]): CorporateEvent[] {
  const undone = events
    .filter(({ type }) => type === 'dividend_cancelled')
    .flatMap(({ date }) => {
      const paid = events.filter((event) => event.date === date);
      const regular = paid.filter(
        (event) => event.type === 'dividend' || (event.type === 'capital_return' && event.regular),
      );
      return regular.length > 0 ? regular : paid.filter(({ type }) => type === 'special_dividend');
    });
  return events.filter((event) => !undone.includes(event));
}

function isSameEvent(a: CorporateEvent, b: CorporateEvent): boolean {
  if (a.date !== b.date || a.type !== b.type || a.other !== b.other) return false;
  return (['amount', 'ratio', 'price'] as const).every((field) =>
    dec(a[field] ?? 0)
      .minus(b[field] ?? 0)
      .abs()
      .lt('1e-8'),
  );
}

export class Lineages {
  /** In the order they apply. */
  readonly events: CorporateEvent[];
  /** The renames, by their old code and by their new one. Any other conversion merges two series. */
  readonly renamedAway = new Map<string, Transfer>();
  readonly renamedInto = new Map<string, Transfer>();
  /** Conversions into a code that is no longer in use, by the series converted. They cannot be followed. */
  readonly deadEnds = new Map<string, Transfer>();
  private readonly eventsBySeries: Map<string, CorporateEvent[]>;
  private readonly sharesBySeries: Map<string, SharesRow[]>;
  private readonly transfersInto: Map<string, Transfer[]>;

  constructor(
    private readonly tables: Pick<InputTables, 'events' | 'shares' | 'securities'>,
    private readonly firstClose: (series: string) => Day | undefined,
  ) {
    this.eventsBySeries = groupBy(tables.events, ({ series }) => series);
    this.sharesBySeries = groupBy(tables.shares, ({ series }) => series);
    this.transfersInto = groupBy(tables.events.filter(isTransfer), ({ other }) => other);
    const conversions = this.inOrder(tables.events.filter(isConversion));
    for (const conversion of conversions) this.follow(conversion);
    this.events = this.inOrder([...this.eventsBySeries.values()].flatMap(withoutCancelled));
  }

  /** A code's `shares` rows, with those filed under an earlier code after that was renamed. */
  sharesOf(series: string): readonly SharesRow[] {
    return this.sharesBySeries.get(series) ?? [];
  }

  /** Whether the shares are paid into a series that already has holders of its own. */
  isIntoEstablished({ other, date }: Transfer): boolean {
    const traded = (this.firstClose(other) ?? date) <= addDays(date, -WHEN_ISSUED_DAYS);
    return traded || (this.transfersInto.get(other) ?? []).some((earlier) => earlier.date < date);
  }

  private eventsOf(series: string): CorporateEvent[] {
    return cached(this.eventsBySeries, series, () => []);
  }

  /** The conversions that a series goes through on one day, one after the other. */
  private chainFrom(series: string, day: Day): Transfer[] {
    const chain: Transfer[] = [];
    for (let code = series; ;) {
      const next = this.eventsOf(code)
        .filter(isConversion)
        .find(({ date }) => date === day);
      if (!next || chain.includes(next)) return chain;
      chain.push(next);
      code = next.other;
    }
  }

  /** On one day, exits come first. Then a series that is converted has its own events before the one it joins. */
  private inOrder<Event extends CorporateEvent>(events: readonly Event[]): Event[] {
    const converting = new Set(events.filter(isConversion).map(({ series }) => series));
    const stageOf = (event: CorporateEvent): number => {
      if (isExit(event)) return -1000;
      return converting.has(event.series) ? -this.chainFrom(event.series, event.date).length : 0;
    };
    // A rename sets up the new code, which others may then merge into.
    const rankOf = (event: CorporateEvent): number =>
      EVENT_ORDER.indexOf(event.type) - (this.renamedAway.get(event.series) === event ? 0.5 : 0);
    return events.toSorted(
      (a, b) =>
        compareText(a.date, b.date) ||
        stageOf(a) - stageOf(b) ||
        rankOf(a) - rankOf(b) ||
        compareText(a.series, b.series),
    );
  }

  private follow(conversion: Transfer): void {
    const { series, date } = conversion;
    const own = this.eventsOf(series);
    const keepOnly = (kept: (event: CorporateEvent) => boolean): void =>
      void this.eventsBySeries.set(series, own.filter(kept));
    if (own.some((event) => endsSeries(event) && event.date < date))
      return keepOnly((event) => event !== conversion);
    // That the old code is also delisted only says the same again.
    keepOnly((event) => event === conversion || !endsSeries(event));

    const chain = this.chainFrom(series, date);
    const last = chain.at(-1)?.other ?? series;
    const end = this.eventsOf(last).find((event) => endsSeries(event) && event.date <= date);
    if (end && isExit(end)) {
      const ratio = chain.reduce((product, step) => product.times(ratioOf(step)), ONE);
      const price = end.date === date && end.price ? ratio.times(end.price).toFixed() : null;
      keepOnly((event) => !endsSeries(event));
      this.eventsOf(series).push({ ...end, series, date, price });
    } else if (end) this.deadEnds.set(series, conversion);
    else if (this.isRename(conversion)) this.rename(conversion);
  }

  /** Of several series converted into one new code, the one with most floating shares gives it its history. */
  private isRename(conversion: Transfer): boolean {
    if (this.isIntoEstablished(conversion) || this.renamedInto.has(conversion.other)) return false;
    const sizeOf = (rival: Transfer): Decimal => {
      const row = this.sharesOf(rival.series).findLast(({ date }) => date <= rival.date);
      if (!row) return ZERO;
      const since = this.eventsOf(rival.series).filter(({ date }) => date > row.date && date <= rival.date);
      return since.reduce(
        (size, event) => size.times(splitRatio(event)),
        ratioOf(rival).times(row.shares).times(row.float),
      );
    };
    const rivals = this.transfersInto.get(conversion.other) ?? [];
    return rivals
      .filter((rival) => isConversion(rival) && rival.date === conversion.date)
      .every((rival) => sizeOf(rival).lte(sizeOf(conversion)));
  }

  /** What is filed under the old code from that day on goes to the new one, restated per new share. */
  private rename(conversion: Transfer): void {
    const { series: old, other: code, date: day } = conversion;
    const ratio = ratioOf(conversion);
    const perNewShare = (value: Numeric | null): Numeric | null => value && dec(value).div(ratio).toFixed();
    const currency = this.tables.securities.find(({ series }) => series === old)?.currency ?? null;
    this.renamedAway.set(old, conversion);
    this.renamedInto.set(code, conversion);

    const isLate = (event: CorporateEvent): boolean => event.date >= day && event !== conversion;
    const own = this.eventsOf(code).filter(({ date, type }) => date >= day || type === 'dividend');
    const handed = this.eventsOf(old)
      .filter(isLate)
      .map((event) => ({
        ...event,
        series: code,
        amount: perNewShare(event.amount),
        price: perNewShare(event.price),
        ratio: event.type === 'spin_off' ? perNewShare(event.ratio) : event.ratio,
        currency: event.currency ?? currency,
      }))
      .filter((event) => !own.some((twin) => isSameEvent(event, twin)));
    this.eventsBySeries.set(
      old,
      this.eventsOf(old).filter((event) => !isLate(event)),
    );
    this.eventsBySeries.set(code, [...own, ...handed]);

    const counts = this.sharesOf(code);
    const lateCounts = this.sharesOf(old)
      .filter(({ date }) => date >= day && !counts.some((twin) => twin.date === date))
      .map((row) => ({ ...row, series: code, shares: ratio.times(row.shares).toFixed() }));
    this.sharesBySeries.set(
      old,
      this.sharesOf(old).filter(({ date }) => date < day),
    );
    this.sharesBySeries.set(
      code,
      [...counts, ...lateCounts].sort((a, b) => compareText(a.date, b.date)),
    );
  }
}
