import type { Calendar } from '../calendar.js';
import { cached, groupBy } from '../collections.js';
import type { Day } from '../dates.js';
import { stretchesOf, type Finding } from '../findings.js';
import type { CorporateEvent, InputTables, Security } from '../inputs.js';
import type { Policies } from '../policy.js';
import { refusal } from '../refusal.js';
import { Closes } from './closes.js';
import { splitRatio } from './corporate-actions.js';
import { ExchangeRates } from './exchange-rates.js';
import { isTransfer, Lineages } from './lineage.js';
import { SeriesHistory } from './series-history.js';
import { ShareRegister } from './share-register.js';

/** What the calculations need of `daily` and `trades` besides liquidity. */
export interface Trading {
  /** By series, then year, as `Closes` takes them. */
  closes: ReadonlyMap<string, ReadonlyMap<number, string>>;
  firstTraded: ReadonlyMap<string, Day>;
  /** Days with any row, in order: on the BMV, and on the ADRs' own market. */
  bmvDays: readonly Day[];
  adrDays: readonly Day[];
  /** Days on which some close is the last of the `trades`. */
  lastTradeDays: readonly Day[];
  /** For a forecast: the days after this one are still to come, and not missing. */
  knownTo?: Day;
}

/** One version of the inputs, indexed once and shared by every calculation. Tables are in date order. */
export class MarketData {
  readonly rates: ExchangeRates;
  /** In the order they apply. */
  readonly events: CorporateEvent[];
  readonly series: SeriesHistory[];
  /** Those that began as a spin-off. */
  readonly spinOffs: SeriesHistory[];
  readonly lineages: Lineages;
  readonly stretches: Finding[];
  private shareRegister: ShareRegister | undefined;
  private readonly bySeries = new Map<string, SeriesHistory>();
  private readonly byIssuer: Map<string, SeriesHistory[]>;
  private readonly groups = new Map<string, Map<string, unknown[]>>();

  constructor(
    readonly tables: InputTables,
    readonly trading: Trading,
    readonly calendar: Calendar,
    readonly policies: Policies,
    readonly findings: readonly Finding[] = [],
  ) {
    this.stretches = findings.flatMap(stretchesOf);
    this.rates = new ExchangeRates(tables.fx);
    const closes = new Map(
      tables.securities.map(({ series }) => [series, new Closes(trading.closes.get(series))]),
    );
    this.lineages = new Lineages(tables, (series) => closes.get(series)?.firstDate());
    this.events = this.lineages.events;
    const events = groupBy(this.events, ({ series }) => series);
    const origins = groupBy(this.events.filter(isTransfer), ({ other }) => other);
    const securities = new Map(tables.securities.map((security) => [security.series, security]));
    const historyOf = (security: Security): SeriesHistory =>
      cached(this.bySeries, security.series, () => {
        const { series } = security;
        const rename = this.lineages.renamedInto.get(series);
        const old = rename && securities.get(rename.series);
        const rows = {
          closes: closes.get(series) ?? new Closes(),
          shares: this.lineages.sharesOf(series),
          events: events.get(series) ?? [],
          origins: origins.get(series) ?? [],
          suspensions: this.rowsWhere('suspensions', 'series', series),
          firstTraded: trading.firstTraded.get(series),
        };
        return new SeriesHistory(this, security, rows, old && { history: historyOf(old), rename });
      });
    this.series = tables.securities.map(historyOf);
    this.byIssuer = groupBy(this.series, ({ security }) => security.issuer);
    this.spinOffs = this.series.filter((history) => history.spunOffOn());
  }

  get register(): ShareRegister {
    return (this.shareRegister ??= new ShareRegister(
      [...this.bySeries.keys()],
      this.lineages,
      (event) => this.find(event.series)?.shareRatio(event) ?? splitRatio(event),
    ));
  }

  find(series: string): SeriesHistory | undefined {
    return this.bySeries.get(series);
  }

  /** The history under the newest code that a series has by a day. */
  latest(series: string, day: Day): SeriesHistory | undefined {
    const history = this.bySeries.get(series);
    if (!history?.end || history.end.date > day) return history;
    const deadEnd = this.lineages.deadEnds.get(series);
    if (deadEnd) throw refusal('refused.conversion', { series, dates: [deadEnd.date], other: deadEnd.other });
    const rename = this.lineages.renamedAway.get(series);
    return rename ? this.latest(rename.other, day) : history;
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
