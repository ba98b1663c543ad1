import { toMonth, type Day } from '../dates.js';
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

/** The number that two digits of a text spell. */
const digitsAt = (text: string, at: number): number =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
const placeOf = (month: number, day: number): number => month * 32 + day;
const PLACES = placeOf(13, 0);
const dayAt = (year: number, place: number): Day =>
  `${toMonth(year, place >> 5)}-${String(place & 31).padStart(2, '0')}`;

/** One year of closes, by `placeOf` their day. Most are never read, so each is parsed when it first is. */
class Year {
  /** Where each close begins in the text; 0 for a day without one. */
  readonly starts = new Uint16Array(PLACES);
  private readonly units = new BigInt64Array(PLACES);

  constructor(private readonly packed: string) {
    for (let at = 0; at < packed.length; at = packed.indexOf(',', at) + 1)
      this.starts[placeOf(digitsAt(packed, at), digitsAt(packed, at + 2))] = at + 4;
  }

  unitsAt(place: number): bigint {
    const start = this.starts[place];
    return (this.units[place] ||= BigInt(this.packed.slice(start, this.packed.indexOf(',', start))));
  }
}

/** The closes of one series, as traded. Kept packed, they take a fifth off the peak memory of a replay of all indices. */
export class Closes {
  /** From the first year on. */
  private readonly unpacked: Year[] = [];
  private readonly firstYear: number;
  private readonly lastYear: number;
  private readonly first: Day | undefined;

  /** Each year as sql/market/closes.sql packs it. It is unpacked when first read. */
  constructor(private readonly years: ReadonlyMap<number, string> = new Map()) {
    this.firstYear = Math.min(...years.keys());
    this.lastYear = Math.max(...years.keys());
    if (years.size > 0)
      this.first = dayAt(this.firstYear, this.year(this.firstYear).starts.findIndex(Boolean));
  }

  onOrBefore(day: Day): Close | undefined {
    const asked = digitsAt(day, 0) * 100 + digitsAt(day, 2);
    for (let year = Math.min(asked, this.lastYear); year >= this.firstYear; year--) {
      const closes = this.year(year);
      const start = year === asked ? placeOf(digitsAt(day, 5), digitsAt(day, 8)) : PLACES - 1;
      let place = start;
      while (place > 0 && closes.starts[place] === 0) place--;
      if (place === 0) continue;
      const date = year === asked && place === start ? day : dayAt(year, place);
      return new TradedClose(date, closes.unitsAt(place));
    }
    return undefined;
  }

  firstDate(): Day | undefined {
    return this.first;
  }

  private year(number: number): Year {
    return (this.unpacked[number - this.firstYear] ??= new Year(this.years.get(number) ?? ''));
  }
}
