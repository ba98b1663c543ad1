import { notice } from '../../notices/notice.js';
import { addMonths, compareText, lastDayOf, monthOf, type Day } from '../dates.js';
import { decOrNull, type Decimal } from '../decimal.js';
import type { FundamentalField, Statement } from '../inputs.js';
import type { Market } from '../market/market.js';
import type { Rebalance } from '../selection/rebalance.js';
import { define, flag } from './definition.js';

/** Counted from the end of the statement's period. */
const STATEMENT_LIFE_MONTHS = 18;
/** Financial groups, and commercial, regional and development banks (Apéndice I). */
const BANKS = ['7111', '7121', '7122', '7123'];

/** An issuer's accounts as they were known on a day: a restatement counts only from its own date. */
export class Statements {
  /** The issuer's names, present and past. */
  readonly issuers: string[];
  private readonly byPeriod: Map<string, Statement>;
  private readonly lastPeriod: string | undefined;
  private readonly industry: string | null;

  constructor(market: Market, series: string, knownOn: Day) {
    this.issuers = market.issuersOf(series, knownOn);
    this.industry = market.security(series).industry;
    const rows = this.issuers
      .toReversed()
      .flatMap((issuer) => market.rows('fundamentals', { to: knownOn }, ['issuer', issuer]))
      .sort((a, b) => compareText(a.date, b.date));
    this.byPeriod = new Map(rows.map((row) => [monthOf(row.period), row]));
    const last = [...this.byPeriod.keys()].sort().at(-1);
    this.lastPeriod = last && lastDayOf(addMonths(last, STATEMENT_LIFE_MONTHS)) >= knownOn ? last : undefined;
  }

  /** The latest statement if it is still current, or the one for the same month some years before it. */
  statement(yearsAgo = 0): Statement | undefined {
    return this.lastPeriod ? this.byPeriod.get(addMonths(this.lastPeriod, -12 * yearsAgo)) : undefined;
  }

  figure(field: FundamentalField, yearsAgo = 0): Decimal | null {
    return decOrNull(this.statement(yearsAgo)?.[field]);
  }

  /** A bank's financial margin, and any other issuer's EBIT. Without an industry code, a bank is one with no EBIT. */
  operatingIncome(yearsAgo = 0): Decimal | null {
    const isBank = this.industry ? BANKS.includes(this.industry) : !this.figure('ebit');
    return this.figure(isBank ? 'financial_margin' : 'ebit', yearsAgo);
  }

  /** For the two ratios in which Apéndices II and III let any issuer that lacks EBIT use its financial margin. */
  operatingIncomeOrMargin(): Decimal | null {
    return this.operatingIncome() ?? this.figure('financial_margin');
  }
}

export function warnOfMissingStatements(
  { context, referenceDate, warnings }: Rebalance,
  peers: readonly string[],
): void {
  const lacking = peers.filter(
    (series) => !new Statements(context.market, series, referenceDate).statement(),
  );
  if (lacking.length > 0)
    warnings.push(notice('no-statement', { months: STATEMENT_LIFE_MONTHS, members: lacking }));
}

export const STATEMENTS = define({
  hasStatement: {
    label: 'has a current statement',
    unit: 'flag',
    needs: ['fundamentals'],
    value(measures, series) {
      const { market, rebalance } = measures;
      measures.once('warned of statements', () => warnOfMissingStatements(rebalance, measures.peers));
      return flag(new Statements(market, series, rebalance.referenceDate).statement() !== undefined);
    },
  },
});
