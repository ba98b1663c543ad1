// A random market in which prices move only as its events imply, with the books of one investor who lives through them.
import { Random } from '../../../demo/random.js';
import { calendar } from '../../support/rows/market.js';

/** The order in which one series' events of a day are meant. */
const OWN_EVENTS = ['split', 'stock_dividend', 'special_dividend', 'capital_return', 'rights', 'dividend'];
const FLOATS = [0.25, 0.5, 0.75, 1];

class FairMarket {
  tables = { securities: [], shares: [], daily: [], events: [] };
  /** By day: each series' floating shares, and what the investor holds of it. */
  books = new Map();
  live = [];

  constructor(seed) {
    this.random = new Random(seed);
  }

  list(date, figures) {
    const series = `S${String(this.tables.securities.length).padStart(3, '0')}`;
    this.tables.securities.push({ series, issuer: series, type: 'equity', listed_on: date });
    this.live.push({ held: 0, ...figures, series });
    return this.live.at(-1);
  }

  file(date, { series }, type, fields = {}) {
    this.tables.events.push({ date, series, type, ...fields });
  }

  recount(date, { series, shares, float }) {
    this.tables.shares = this.tables.shares.filter((row) => row.date !== date || row.series !== series);
    this.tables.shares.push({ date, series, shares: Math.round(shares), float });
  }

  /** Events on the series' own shares. The investor spends dividends, and sells rights to buy more shares. */
  own(date, one, type) {
    const x = this.random.pick([0.05, 0.1, 0.25]);
    const multiply = (factor) =>
      Object.assign(one, { shares: one.shares * factor, held: one.held * factor, price: one.price / factor });
    if (type === 'split') {
      const ratio = one.price > 50 ? 4 : 0.25;
      this.file(date, one, type, { ratio });
      multiply(ratio);
    } else if (type === 'stock_dividend') {
      this.file(date, one, type, { ratio: x });
      multiply(1 + x);
    } else if (type === 'rights') {
      const price = Number((one.price / 2).toFixed(4));
      const after = (one.price + x * price) / (1 + x);
      this.file(date, one, type, { ratio: x, price });
      Object.assign(one, {
        shares: one.shares * (1 + x),
        held: (one.held * one.price) / after,
        price: after,
      });
    } else {
      const amount = Number((one.price * x).toFixed(4));
      this.file(date, one, type, { amount });
      one.price -= amount;
    }
  }

  /** Hands `ratio` shares of `target` to the holders of `one`. Its row may come that day, or later, or never. */
  payInto(date, one, target, ratio) {
    const floating = target.shares * target.float + one.shares * one.float * ratio;
    target.shares += one.shares * ratio;
    Object.assign(target, { float: floating / target.shares, held: target.held + one.held * ratio });
    if (this.random.chance(0.5)) this.recount(date, target);
    else target.rowDue = this.random.chance(0.5);
  }

  transfer(date, one, type, busy) {
    const peers = this.live.filter((other) => other.float === one.float && other.old && !busy.has(other));
    const part = type === 'spin_off' ? 0.2 : 1;
    const target =
      peers.length > 0 && this.random.chance(0.4)
        ? this.random.pick(peers)
        : this.list(date, {
            shares: 0,
            float: one.float,
            price: one.price * part * this.random.pick([0.5, 2]),
          });
    const ratio = Number(((one.price * part) / target.price).toFixed(10));
    this.file(date, one, type, { ratio, other: target.series });
    this.payInto(date, one, target, ratio);
    busy.add(target);
    if (type === 'spin_off') one.price -= ratio * target.price;
    else this.live.splice(this.live.indexOf(one), 1);
    return target;
  }

  /** Up to two series have a pile of events. */
  day(date, eventful) {
    const { random } = this;
    const busy = new Set();
    for (let turn = 0; turn < 2 && random.chance(eventful); turn++) {
      // The youngest series are the likeliest, so that events follow each other down one line.
      let one = random.pick(random.chance(0.5) ? this.live.slice(-3) : this.live);
      if (busy.has(one)) continue;
      busy.add(one);
      if (this.live.length > 12 && random.chance(0.1)) {
        this.file(date, one, random.pick(['merger', 'delisting']));
        this.live.splice(this.live.indexOf(one), 1);
        continue;
      }
      const renamed = random.chance(0.25);
      if (renamed && this.live.length > 8) one = this.transfer(date, one, 'conversion', busy);
      if (renamed && one.old) continue;
      for (const type of OWN_EVENTS.filter(() => random.chance(0.3))) this.own(date, one, type);
      if (random.chance(0.2))
        Object.assign(one, { shares: one.shares * 1.1, float: random.pick(FLOATS), recounted: date });
      if (
        one.recounted === date ||
        this.tables.shares.some((row) => row.date === date && row.series === one.series)
      )
        this.recount(date, one);
      if (random.chance(0.2)) this.transfer(date, one, 'spin_off', busy);
    }
    for (const one of this.live.filter(({ rowDue }) => rowDue && random.chance(0.3))) {
      this.recount(date, one);
      one.rowDue = false;
    }
    for (const { series, price } of this.live)
      this.tables.daily.push({ date, series, close: price.toFixed(8), volume: 1000 });
    this.books.set(
      date,
      new Map(this.live.map((one) => [one.series, { floating: one.shares * one.float, held: one.held }])),
    );
  }
}

/** Trading from January to `last`. Events start after `quietUntil`, and come thickest on the days of `busyDays`. */
export function fairMarket(seed, { first, quietUntil, last, busyDays }) {
  const market = new FairMarket(seed);
  for (let n = 0; n < 16; n++) {
    const [shares, float] = [(n + 4) * 1e9, FLOATS[n % 2 ? 1 : 3]];
    market.recount(
      first,
      market.list('2000-01-03', { shares, float, price: 100, held: shares * float, old: true }),
    );
  }
  for (const date of calendar.businessDays(first, last))
    market.day(date, date <= quietUntil ? 0 : busyDays.includes(date) ? 0.95 : 0.4);
  return market;
}
