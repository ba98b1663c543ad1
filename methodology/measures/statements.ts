import { addMonths, monthOf, type Day } from '../dates.js';
import { decOrNull, type Decimal } from '../decimal.js';
import type { FundamentalField, Statement } from '../inputs.js';
import type { Market } from '../market/market.js';

/** An issuer's accounts as they were known on a day: a restatement counts only from its own date. */
export class Statements {
  private readonly byPeriod: Map<string, Statement>;
  private readonly lastPeriod: string | undefined;

  constructor(market: Market, issuer: string, knownOn: Day) {
    const rows = market.rows('fundamentals', { to: knownOn }, ['issuer', issuer]);
    this.byPeriod = new Map(rows.map((row) => [monthOf(row.period), row]));
    this.lastPeriod = [...this.byPeriod.keys()].sort().at(-1);
  }

  /** The latest statement, or the one for the same month some years before it. */
  statement(yearsAgo = 0): Statement | undefined {
    return this.lastPeriod ? this.byPeriod.get(addMonths(this.lastPeriod, -12 * yearsAgo)) : undefined;
  }

  figure(field: FundamentalField, yearsAgo = 0): Decimal | null {
    return decOrNull(this.statement(yearsAgo)?.[field]);
  }

  /** EBIT, or the financial margin of an issuer that reports none. */
  operatingIncome(yearsAgo = 0): Decimal | null {
    return this.figure(this.figure('ebit') ? 'ebit' : 'financial_margin', yearsAgo);
  }
}
