import type { Calendar } from '../calendar.js';
import { cached, groupBy } from '../collections.js';
import type { Day } from '../dates.js';
import type { Finding } from '../findings.js';
import type { CorporateEvent, InputTables } from '../inputs.js';
import type { Policies } from '../policy.js';
import { Closes } from './closes.js';
import { compareEvents } from './corporate-actions.js';
import { ExchangeRates } from './exchange-rates.js';
import { SeriesHistory } from './series-history.js';

/** What the calculations need of `daily` and `trades` besides liquidity. */
export interface Trading {
  /** By series, then year, as `Closes` takes them. */
  closes: ReadonlyMap<string, ReadonlyMap<number, string>>;
  firstTraded: ReadonlyMap<string, Day>;
  /** Days with any row, in order: on the BMV, and on the ADRs' own market. */
  bmvDays: readonly Day[];
  adrDays: readonly Day[];
}

/** One version of the inputs, indexed once and shared by every calculation. Tables are in date order. */
export class MarketData {
  readonly rates: ExchangeRates;
  /** In the order they apply. */
  readonly events: CorporateEvent[];
  readonly series: SeriesHistory[];
  private readonly bySeries: Map<string, SeriesHistory>;
  private readonly byIssuer: Map<string, SeriesHistory[]>;
  private readonly groups = new Map<string, Map<string, unknown[]>>();

  constructor(
    readonly tables: InputTables,
    private readonly trading: Trading,
    readonly calendar: Calendar,
    readonly policies: Policies,
    readonly findings: readonly Finding[] = [],
  ) {
    this.rates = new ExchangeRates(tables.fx);
    this.events = tables.events.toSorted(compareEvents);
    const events = groupBy(this.events, ({ series }) => series);
    const origins = groupBy(this.events, ({ type, other }) =>
      type === 'spin_off' || type === 'conversion' ? other : null,
    );
    this.series = tables.securities.map((security) => {
      const { series } = security;
      return new SeriesHistory(this, security, {
        closes: new Closes(trading.closes.get(series)),
        shares: this.rowsWhere('shares', 'series', series),
        events: events.get(series) ?? [],
        origins: origins.get(series) ?? [],
        suspensions: this.rowsWhere('suspensions', 'series', series),
        firstTraded: trading.firstTraded.get(series),
      });
    });
    this.bySeries = new Map(this.series.map((history) => [history.security.series, history]));
    this.byIssuer = groupBy(this.series, ({ security }) => security.issuer);
  }

  find(series: string): SeriesHistory | undefined {
    return this.bySeries.get(series);
  }

  ofIssuer(issuer: string): readonly SeriesHistory[] {
    return this.byIssuer.get(issuer) ?? [];
  }

  tradingDays(adr: boolean): readonly Day[] {
    return adr ? this.trading.adrDays : this.trading.bmvDays;
  }

  rowsWhere<Table extends keyof InputTables, Row extends InputTables[Table][number]>(
    table: Table,
    column: keyof Row & string,
    value: string,
  ): Row[] {
    const rows = this.tables[table] as readonly Row[];
    const groups = cached(this.groups, `${table}.${column}`, () =>
      groupBy(rows, (row) => String(row[column])),
    );
    return (groups.get(value) ?? []) as Row[];
  }
}
