import { cached } from '../collections.js';
import { lastOnOrBefore, yearOf, type Day } from '../dates.js';
import { Decimal } from '../decimal.js';

/** A year of one series as two comma-separated lists in date order: cheap to fetch, split only when read. */
export interface PackedCloses {
  dates: string;
  closes: string;
}

export interface Close {
  date: Day;
  price: Decimal;
}

interface Unpacked {
  dates: Day[];
  texts: string[];
  closes: (Close | undefined)[];
}

const itself = (day: Day): Day => day;

/** The closes of one series, as traded. */
export class Closes {
  private readonly unpacked = new Map<number, Unpacked>();
  private readonly firstYear: number;

  constructor(private readonly years: ReadonlyMap<number, PackedCloses> = new Map()) {
    this.firstYear = Math.min(...years.keys());
  }

  onOrBefore(day: Day): Close | undefined {
    for (let year = yearOf(day); year >= this.firstYear; year--) {
      const { dates, texts, closes } = this.year(year);
      const at = lastOnOrBefore(dates, day, itself);
      if (at >= 0)
        return (closes[at] ??= { date: dates[at] as Day, price: new Decimal(texts[at] as string) });
    }
    return undefined;
  }

  firstDate(): Day | undefined {
    return this.years.get(this.firstYear)?.dates.slice(0, 10);
  }

  private year(year: number): Unpacked {
    return cached(this.unpacked, year, () => {
      const packed = this.years.get(year);
      return { dates: packed?.dates.split(',') ?? [], texts: packed?.closes.split(',') ?? [], closes: [] };
    });
  }
}
