import {
  addDays,
  addMonths,
  firstDayOf,
  FRIDAY,
  lastDayOf,
  monthNumber,
  monthsBetween,
  nthWeekday,
  weekday,
  weekdaysBefore,
  type Day,
  type Month,
} from '../methodology/dates.js';
import { bmvCalendar } from '../store/assets.js';
import { Events } from './events.js';
import { describeIssuer, scoreMonth } from './issuers.js';
import { Registry, type Listing } from './listings.js';
import { Random } from './random.js';
import { DEMO, type MarketSettings } from './settings.js';
import { Tables } from './tables.js';

/** Dividends and statements reach back this far before trading starts, as Rentable and Bursa Óptimo need. */
const RECORD_MONTHS = 72;
/** Business days from one corporate event to the next in a market of 150 series. */
const EVENT_GAP = 28;
/** Weekdays from the announcement of a share change to the review that it comes with. */
const NOTICE_DAYS = 14;
const ADR_HOLIDAYS = ['01-01', '07-04', '12-25'];

class Simulation {
  private readonly random: Random;
  private readonly registry: Registry;
  private readonly events: Events;
  private readonly calendar = bmvCalendar();
  private readonly described = new Set<string>();
  /** The level that all prices drift back to, the peso and the TIIE. */
  private economy = { trend: 1, fx: 19, rate: 0.07 };
  private untilEvent = EVENT_GAP;

  constructor(
    private readonly settings: MarketSettings,
    private readonly tables: Tables,
  ) {
    this.random = new Random(settings.seed);
    this.registry = new Registry(this.random, tables);
    this.events = new Events(this.random, tables, this.registry, this.calendar);
  }

  run(): void {
    const { from, to, series } = this.settings;
    this.registry.populate(series);
    for (const month of monthsBetween(addMonths(from, -RECORD_MONTHS), to)) {
      const payDays = new Map(this.registry.live.map((listing) => [listing, this.payDay(listing, month)]));
      if (month < from)
        for (const [listing, day] of payDays) void (day && this.events.payDividend(listing, day));
      else this.tradeMonth(month, payDays);
      for (const listing of this.registry.live.filter(
        ({ type, issuer }) => type === 'equity' && !this.described.has(issuer),
      )) {
        if (!this.described.has(listing.issuer)) describeIssuer(this.random, this.tables, listing, month, to);
        this.described.add(listing.issuer);
      }
      this.tables.flush();
    }
  }

  private payDay({ dividendYield, payMonth, payDay, type }: Listing, month: Month): Day | undefined {
    if (!dividendYield || (monthNumber(month) - payMonth) % 6 !== 0) return undefined;
    const day = this.calendar.onOrAfter(addDays(firstDayOf(month), payDay - 1));
    return type === 'adr' && ADR_HOLIDAYS.includes(day.slice(5)) ? undefined : day;
  }

  private tradeMonth(month: Month, payDays: ReadonlyMap<Listing, Day | undefined>): void {
    const { random, tables, registry, economy, calendar } = this;
    const thirdFriday = nthWeekday(month, FRIDAY, 3);
    for (let day = firstDayOf(month); day <= lastDayOf(month); day = addDays(day, 1)) {
      if (weekday(day) % 6 === 0) continue;
      const open = calendar.isBusinessDay(day);
      const mood = 0.0003 + 0.008 * random.bell();
      economy.trend *= 1 + mood;
      economy.fx *= 1 + 0.006 * random.bell() + 0.002 * Math.log(19 / economy.fx);
      if (open) {
        tables.add('fx', day, economy.fx.toFixed(4), (economy.fx * (1 + 0.001 * random.bell())).toFixed(4));
        for (
          this.untilEvent -= Math.max(1, this.settings.series / 150);
          this.untilEvent <= 0;
          this.untilEvent += EVENT_GAP
        )
          this.events.next(day);
        if (monthNumber(month) % 3 === 0 && day === calendar.shift(thirdFriday, 1))
          this.reviseShares(day, thirdFriday);
      }
      for (const listing of registry.live) {
        if (
          listing.type === 'adr'
            ? ADR_HOLIDAYS.includes(day.slice(5))
            : !open || day <= (listing.suspendedTo ?? '')
        )
          continue;
        if (payDays.get(listing) === day && listing.dividendYield)
          listing.price -= this.events.payDividend(listing, day);
        const pull = 0.002 * Math.log((listing.anchor * economy.trend) / (listing.price * listing.shares));
        listing.price = Math.max(0.5, listing.price * (1 + mood + pull + 0.013 * random.bell()));
        if (!random.chance(listing.idleness)) this.trade(listing, day);
      }
    }
    economy.rate = Math.max(0.03, economy.rate + 0.001 * random.bell());
    tables.add('rates', calendar.lastBusinessDay(month), economy.rate.toFixed(4));
    scoreMonth(tables, month, registry.live);
  }

  /** Some issuers' buybacks and new issues take effect with each quarter's review, and new floats with September's. */
  private reviseShares(day: Day, thirdFriday: Day): void {
    const yearly = monthNumber(day) === 9;
    for (const listing of this.registry.live.filter(() => this.random.chance(yearly ? 0.25 : 0.1))) {
      if (this.registry.countedOn.get(listing.series) === day) continue;
      listing.shares *= this.random.between(0.97, 1.03);
      if (yearly) listing.float = Math.min(1, listing.float * this.random.between(0.92, 1.08));
      // Most are known when the review is priced, and a few only in its last week.
      const notice = this.random.chance(0.85) ? NOTICE_DAYS : 3;
      this.registry.recount(listing, day, weekdaysBefore(thirdFriday, notice));
    }
  }

  private trade(listing: Listing, day: Day): void {
    const { random, tables } = this;
    const { series, price, crossing } = listing;
    const volume = Math.ceil(
      listing.shares * listing.float * listing.turnover * Math.exp(0.5 * random.bell()),
    );
    const count = listing.type === 'adr' ? 0 : this.settings.trades;
    listing.monthValue += volume * price;
    if (count === 0) {
      const average = price * (1 + 0.002 * random.bell());
      const crossed = listing.type === 'adr' ? 0 : Math.floor(volume * crossing * random.between(0.6, 1.4));
      return tables.add(
        'daily',
        day,
        series,
        price.toFixed(2),
        volume,
        (volume * average).toFixed(2),
        crossed,
        (crossed * average).toFixed(2),
      );
    }
    for (let left = count - 1; left >= 0; left--) {
      // From the open at 08:30 to the closing trade at 15:00.
      const time = new Date((15 * 3600 - Math.floor((left * 6.5 * 3600) / count)) * 1000)
        .toISOString()
        .slice(11, 19);
      const paid = left === 0 ? price : price * (1 + 0.003 * random.bell());
      tables.add(
        'trades',
        day,
        time,
        series,
        paid.toFixed(2),
        Math.ceil((volume / count) * random.between(0.5, 1.5)),
        Number(random.chance(crossing)),
      );
    }
  }
}

/** Writes a seeded, fictional market as input files, and gives the number of rows in each table. */
export function writeMarket(folder: string, settings: Partial<MarketSettings> = {}): Record<string, number> {
  const tables = new Tables(folder);
  new Simulation({ ...DEMO.market, ...settings }, tables).run();
  return Object.fromEntries(tables.rows);
}
