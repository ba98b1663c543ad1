import { dec, ONE, type Decimal } from '../decimal.js';
import { required } from '../errors.js';
import type { CorporateEvent } from '../inputs.js';
import type { Policy } from '../policy.js';

/** The order of one series' events on one ex-date. Amounts are per share after its splits and stock dividends. */
export const EVENT_ORDER: CorporateEvent['type'][] = [
  'merger',
  'delisting',
  'split',
  'stock_dividend',
  'special_dividend',
  'capital_return',
  'rights',
  'dividend',
  'spin_off',
  'conversion',
  'dividend_cancelled',
];

export const ratioOf = (event: CorporateEvent): Decimal =>
  dec(required(event.ratio, `ratio of a ${event.type}`));

/** Shares after per share before for a split or stock dividend, and 1 for anything else. */
export function splitRatio(event: CorporateEvent): Decimal {
  if (event.type === 'split') return ratioOf(event);
  return event.type === 'stock_dividend' ? ratioOf(event).plus(1) : ONE;
}

export const isExit = ({ type }: CorporateEvent): boolean => type === 'merger' || type === 'delisting';

/** After it, the code no longer trades. */
export const endsSeries = (event: CorporateEvent): boolean => isExit(event) || event.type === 'conversion';

/** Reinvested by total return, where other payments lower the previous close instead. */
export const isIndexDividend = (event: CorporateEvent, policy: Policy): boolean =>
  event.type === 'dividend' ||
  (event.type === 'capital_return' && event.regular && policy.regularCapitalReturn === 'dividend');

/** What one event does to a share. */
export interface Adjustment {
  /** The previous close before and after, in the series' currency. */
  before: Decimal;
  after: Decimal;
  /** Shares outstanding after per share before. */
  shareRatio: Decimal;
}

/** `cash` is the event's amount, subscription price or spun-off value per share, in the series' currency. */
export function adjust(event: CorporateEvent, before: Decimal, cash: () => Decimal): Adjustment {
  switch (event.type) {
    case 'split':
    case 'stock_dividend':
      return { before, after: before.div(splitRatio(event)), shareRatio: splitRatio(event) };
    case 'special_dividend':
    case 'capital_return':
    case 'spin_off':
      return { before, after: before.minus(cash()), shareRatio: ONE };
    case 'rights': {
      if (cash().gte(before)) break;
      const shareRatio = ratioOf(event).plus(1);
      return { before, after: before.plus(ratioOf(event).times(cash())).div(shareRatio), shareRatio };
    }
  }
  return { before, after: before, shareRatio: ONE };
}
