import { cached } from '../collections.js';
import type { Day } from '../dates.js';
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

/** One text for each day, which all series share. */
const dayTexts = new Map<number, Day>();

function dayAt(year: number, place: number): Day {
  const twoDigits = (number: number): string => String(number).padStart(2, '0');
  return cached(dayTexts, year * PLACES + place, () =>
    [year, twoDigits(place >> 5), twoDigits(place & 31)].join('-'),
  );
}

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

/** The closes of one series, as traded. */
export class Closes {
  /** From the first year on. */
  private readonly unpacked: Year[] = [];
  private readonly firstYear: number;
  private readonly lastYear: number;
  private first: Day | undefined;
  /** The last answer, which calculations often ask for again. */
  private last: Close | undefined;

  /** Each year as sql/market/closes.sql packs it. It is unpacked when first read. */
  constructor(private readonly years: ReadonlyMap<number, string> = new Map()) {
    this.firstYear = Math.min(...years.keys());
    this.lastYear = Math.max(...years.keys());
  }

  onOrBefore(day: Day): Close | undefined {
    if (this.last?.date === day) return this.last;
    const asked = digitsAt(day, 0) * 100 + digitsAt(day, 2);
    for (let year = Math.min(asked, this.lastYear); year >= this.firstYear; year--) {
      const closes = this.year(year);
      const start = year === asked ? placeOf(digitsAt(day, 5), digitsAt(day, 8)) : PLACES - 1;
      let place = start;
      while (place > 0 && closes.starts[place] === 0) place--;
      if (place === 0) continue;
      const date = year === asked && place === start ? day : dayAt(year, place);
      return (this.last = new TradedClose(date, closes.unitsAt(place)));
    }
    return undefined;
  }

  firstDate(): Day | undefined {
    if (this.years.size === 0) return undefined;
    return (this.first ??= dayAt(this.firstYear, this.year(this.firstYear).starts.findIndex(Boolean)));
  }

  private year(number: number): Year {
    return (this.unpacked[number - this.firstYear] ??= new Year(this.years.get(number) ?? ''));
  }
}
