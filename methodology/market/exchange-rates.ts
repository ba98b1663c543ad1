import { daysBetween, lastOnOrBefore, type Day } from '../dates.js';
import { dec, type Decimal } from '../decimal.js';
import { Refusal } from '../errors.js';
import type { Currency, InputTables, Numeric } from '../inputs.js';

/** A rate stands in for the days after it over a long weekend, but not over a gap in the table. */
const RATE_LIFE_DAYS = 7;

export type RateKind = 'spot' | 'fixing';

/** A rate, and the date of the row that gives it. */
export interface DatedRate {
  date: Day;
  rate: Decimal;
  text: Numeric;
}

/** MXN per USD. */
export class ExchangeRates {
  constructor(private readonly rows: InputTables['fx']) {}

  find(day: Day, kind: RateKind = 'spot'): DatedRate | undefined {
    const row = this.rows[lastOnOrBefore(this.rows, day, ({ date }) => date)];
    if (!row || (row.date !== day && daysBetween(row.date, day) > RATE_LIFE_DAYS)) return undefined;
    const rate = dec((kind === 'fixing' && row.fixing) || row.rate);
    return { date: row.date, rate, text: rate.toFixed() };
  }

  convert(amount: Decimal, from: Currency, to: Currency, day: Day, kind?: RateKind): Decimal {
    if (from === to) return amount;
    const rate = this.find(day, kind)?.rate;
    if (!rate)
      throw new Refusal(`The fx table has no rate for ${day} or the ${RATE_LIFE_DAYS} days before it.`);
    return to === 'MXN' ? amount.times(rate) : amount.div(rate);
  }
}
