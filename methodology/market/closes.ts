import { cached } from '../collections.js';
import { lastOnOrBefore, yearOf, type Day } from '../dates.js';
import { Decimal } from '../decimal.js';

/** Closes are stored with this many decimals. */
export const CLOSE_DECIMALS = 8;

export interface Close {
  date: Day;
  price: Decimal;
  /** For a close as traded: the price in units of its last decimal. */
  units?: bigint;
}

/** Most closes are only ever summed as whole numbers, so the decimal is made when asked for. */
class TradedClose implements Close {
  private decimal: Decimal | undefined;

  constructor(
    readonly date: Day,
    readonly units: bigint,
  ) {}

  get price(): Decimal {
    return (this.decimal ??= new Decimal(`${this.units}e-${CLOSE_DECIMALS}`));
  }
}

export const approximate = (close: Close): number =>
  close.units === undefined ? close.price.toNumber() : Number(close.units) / 10 ** CLOSE_DECIMALS;

interface Year {
  dates: Day[];
  units: BigInt64Array;
}

/** One text for each day of a year, which all series share. */
const dayTexts = new Map<number, Map<string, Day>>();

function unpack(year: number, packed = ''): Year {
  const items = packed ? packed.split(',').sort() : [];
  const days = cached(dayTexts, year, () => new Map());
  const units = new BigInt64Array(items.length);
  const dates = items.map((item, i) => {
    units[i] = BigInt(item.slice(4));
    return cached(days, item.slice(0, 4), () => [year, item.slice(0, 2), item.slice(2, 4)].join('-'));
  });
  return { dates, units };
}

const itself = (day: Day): Day => day;

/** The closes of one series, as traded. */
export class Closes {
  private readonly unpacked = new Map<number, Year>();
  private readonly firstYear: number;
  /** The last answer. Calculations ask for it again, or for the day after. */
  private last: { year: Year; at: number; close: Close } | undefined;

  /** Each year as sql/market/closes.sql packs it. It is unpacked when first read. */
  constructor(private readonly years: ReadonlyMap<number, string> = new Map()) {
    this.firstYear = Math.min(...years.keys());
  }

  onOrBefore(day: Day): Close | undefined {
    const { last } = this;
    if (last?.close.date === day) return last.close;
    if (last?.year.dates[last.at + 1] === day) return this.take(last.year, last.at + 1);
    for (let number = yearOf(day); number >= this.firstYear; number--) {
      const year = this.year(number);
      const at = lastOnOrBefore(year.dates, day, itself);
      if (at >= 0) return this.take(year, at);
    }
    return undefined;
  }

  firstDate(): Day | undefined {
    return this.years.size > 0 ? this.year(this.firstYear).dates[0] : undefined;
  }

  private take(year: Year, at: number): Close {
    this.last = { year, at, close: new TradedClose(year.dates[at] as Day, year.units[at] as bigint) };
    return this.last.close;
  }

  private year(number: number): Year {
    return cached(this.unpacked, number, () => unpack(number, this.years.get(number)));
  }
}
