import { cached, groupBy } from '../../methodology/collections.js';
import { compareText, type Day, earliest, lastOnOrBefore, LONG_AGO } from '../../methodology/dates.js';
import type { CorporateEvent, Security } from '../../methodology/inputs.js';
import { isTransfer } from '../../methodology/market/lineage.js';
import type { MarketData } from '../../methodology/market/market-data.js';
import type { RowKind, Span } from '../../methodology/market/read-log.js';
import type { DataManifest, DayDigests } from '../../store/data/manifest.js';
import { TABLE_NAMES, TABLES } from '../../store/data/tables.js';
import { sha256 } from '../../store/disk/files.js';
import type { Store } from '../../store/store.js';
import { type Dependency, nameOfRead } from './reads.js';

type Dated = [day: Day, content: string];

export const digestOf = (value: unknown): string => sha256(JSON.stringify(value)).slice(0, 32);

/** A security without what only describes it. A name that the user gave has always counted. */
const calculated = (security: Security): object => ({
  ...security,
  name: security.borrowed?.includes('name') ? null : security.name,
  isin: undefined,
  sedol: undefined,
  sector: undefined,
  borrowed: undefined,
});

/** Each source's rows as a hash for each day that has any. */
export type DigestsByDay = Partial<Record<RowKind, Dated[]>>;

const ROW_KINDS = [
  ...TABLE_NAMES.filter((table) => table !== 'trades'),
  'dividends',
  'findings',
] as RowKind[];

/** What a result's key is the digest of: its days and dependencies, and then the hash of each of its reads. */
export function hashesOf(
  { from, to, dependencies }: Span & { dependencies?: Partial<Record<Dependency, unknown>> },
  reads: readonly string[],
  hashOf: (read: string) => string,
): [name: string, hash: string][] {
  const fixed = Object.entries({ ...dependencies, dates: [from, to, dependencies?.dates] }).map(
    ([name, value]): [string, string] => [name, typeof value === 'string' ? value : digestOf(value ?? null)],
  );
  return [...fixed, ...reads.map((read): [string, string] => [read, hashOf(read)])];
}

/** The hash of any span of days of any input, so that a result depends on just the rows it could have read. */
export class SpanDigests {
  private readonly sources = new Map<RowKind, { days: Day[]; contents: string[] }>();
  /** Many results read the same span: 5% off a replay with nothing changed. */
  private readonly spans = new Map<string, string>();

  constructor(private readonly datedOf: (source: RowKind) => Dated[]) {}

  /** The hash of a read of rows, by its name, if it has been worked out. */
  known(name: string): string | undefined {
    return this.spans.get(name);
  }

  of(source: RowKind, { from, to }: Span): string {
    return cached(this.spans, nameOfRead({ kind: 'rows', source, from, to }), () => {
      const { days, contents } = cached(this.sources, source, () => {
        const dated = this.datedOf(source).sort(([a], [b]) => compareText(a, b));
        return { days: dated.map(([day]) => day), contents: dated.map(([, content]) => content) };
      });
      const upTo = (day: Day): number => lastOnOrBefore(days, day, (date) => date) + 1;
      let first = upTo(from);
      while (days[first - 1] === from) first--;
      return sha256(contents.slice(first, upTo(to)).join()).slice(0, 32);
    });
  }
}

export class InputDigests extends SpanDigests {
  constructor(
    private readonly store: Store,
    private readonly manifest: DataManifest,
    private readonly data: MarketData,
  ) {
    super((source) => this.byDay(source));
  }

  everyDay(): DigestsByDay {
    return Object.fromEntries(ROW_KINDS.map((source) => [source, this.byDay(source)]));
  }

  private byDay(source: RowKind): Dated[] {
    if (source !== 'daily')
      return [...groupBy(this.rows(source), ([day]) => day)].map(([day, rows]) => [day, digestOf(rows)]);
    return (['daily', 'trades'] as const).flatMap((table) =>
      (this.manifest.tables[table] ?? [])
        .flatMap(({ days }) => (days ? Object.entries(this.store.objects.readJson<DayDigests>(days)) : []))
        .map(([day, digest]): Dated => [day, table + day + digest]),
    );
  }

  private rows(source: Exclude<RowKind, 'daily'>): [day: Day, row: unknown][] {
    const { data } = this;
    switch (source) {
      case 'securities':
        return data.series.map(({ security, listedOn, since }) => [since, [calculated(security), listedOn]]);
      // A row can count from the day it was announced.
      case 'shares':
        return data.tables.shares.map((row) => [earliest(row.date, row.announced ?? row.date), row]);
      case 'events':
        return data.events
          .filter(({ type }) => type !== 'dividend')
          .map((event) => [event.date, [event, this.settledBy(event)]]);
      case 'dividends':
        return data.events.filter(({ type }) => type === 'dividend').map((event) => [event.date, event]);
      case 'findings':
        return data.findings.flatMap(({ dates, ...finding }) =>
          [...dates, ...(finding.since ? [finding.since] : [])].map((day): [Day, unknown] => [day, finding]),
        );
      case 'bursatilidad':
        return data.tables.bursatilidad.map((row) => [`${row.month}-01`, row]);
      default: {
        const rows = data.tables[source] as readonly object[];
        return rows.map((row) => [(row as Record<string, Day>)[TABLES[source].dated ?? ''] ?? LONG_AGO, row]);
      }
    }
  }

  /**
   * What else decides an event's effect long after its date: the close that rights are set against, the rate for a
   * foreign amount, and whether shares are paid into a series that was already trading.
   */
  private settledBy(event: CorporateEvent): unknown {
    const { type, series, date, currency } = event;
    const eve = this.data.calendar.shift(date, -1);
    const close = type === 'rights' ? this.data.find(series)?.lastTraded(eve) : undefined;
    const established = isTransfer(event) && this.data.lineages.isIntoEstablished(event);
    return [close?.date, close?.price, currency && this.data.rates.find(eve), established];
  }
}
