// Hand-made markets: a few series with flat or scripted figures, as the rows of the input tables.
import { Random } from '../../../demo/random.js';
import { addDays, lastDayOf, monthsBetween, weekday } from '../../../methodology/dates.js';
import { bmvCalendar } from '../../../store/assets.js';

export const calendar = bmvCalendar();
export const MILLION = 1e6;
export const BILLION = 1e9;

const DEFAULTS = { type: 'equity', price: 100, float: 1, cap: 20 * BILLION, value: 100 * MILLION };
const SECURITY_COLUMNS = ['country', 'currency', 'industry', 'listed_on', 'adr_level', 'withholding'];
const EXITS = ['merger', 'delisting', 'conversion'];

/** A script is a constant, a function of the day, or `steps(first, { day: value from that day on })`. */
export function steps(first, changes) {
  const dated = Object.entries(changes).sort();
  return (day) => (dated.findLast(([from]) => from <= day) ?? [day, first])[1];
}

const on = (script, day) => (typeof script === 'function' ? script(day) : script);

/** `many('A', 3, (n) => ({ cap: n }))` gives the series A01, A02 and A03, with n from 1. */
export const many = (prefix, count, figures = (n) => void n) =>
  Object.fromEntries(codes(prefix, 1, count).map((code, i) => [code, figures(i + 1) ?? {}]));

/** `codes('A', 2, 4)` is A02, A03 and A04. */
export const codes = (prefix, first, last) =>
  Array.from({ length: last - first + 1 }, (_, i) => prefix + String(first + i).padStart(2, '0'));

/** The figures of a series with this market cap and this daily traded value. */
export const sized = (billions, millions, more = {}) => ({
  cap: billions * BILLION,
  value: millions * MILLION,
  ...more,
});

/** A script of prices that wander from 100, the same for the same seed. */
export function wandering(seed, from, to) {
  const random = new Random(seed);
  let price = 100;
  const prices = new Map(weekdays(from, to).map((day) => [day, (price *= 1 + 0.015 * random.bell())]));
  return (day) => Number((prices.get(day) ?? 100).toFixed(2));
}

/** The first business days of a month. */
export const daysIn = (month, count) => calendar.businessDaysIn(month).slice(0, count);

/** The rows of `constituents` that make these series an index's members at a close. */
export const listOf = (index, date, series) => series.map((code) => ({ index, date, series: code }));

function weekdays(from, to) {
  const days = [];
  for (let day = from; day <= to; day = addDays(day, 1)) if (weekday(day) % 6 !== 0) days.push(day);
  return days;
}

/**
 * The input tables of a market that trades from the month `from` to the month or day `to`.
 *
 * `series` gives each series' figures by its code. All are optional:
 * - `issuer` (the code), `type`, and the other columns of `securities`. ADRs trade in dollars on every weekday.
 * - Scripts: `price` (100); daily `volume`, or `value` (100 million) to derive it from; `cross`, the crossed
 *   part of it; `shares`, or `cap` (20 billion) at the first price; `float` (1); Bursatilidad `score` and `tier`.
 * - `idle`: days without a row, as a list or a script. There is none before `listed_on` or after an exit event.
 *
 * `fx` is a script of the rate, or its rows. Any other key is a table, as a list of rows.
 */
export function tablesOf({ from, to, series, fx = undefined, ...given }) {
  const [first, last] = [`${from}-01`, to.length === 7 ? lastDayOf(to) : to];
  const businessDays = calendar.businessDays(first, last);
  const tables = { securities: [], shares: [], daily: [], bursatilidad: [], fx: [] };
  for (const [code, own] of Object.entries<object>(series)) {
    const one = { ...DEFAULTS, ...(own.type === 'adr' && { currency: 'USD' }), ...own };
    // Otherwise a series idle on the first day would count as listed on its first trade.
    if (one.idle) one.listed_on ??= '2000-01-03';
    const columns = SECURITY_COLUMNS.filter((name) => name in one).map((name) => [name, one[name]]);
    tables.securities.push({
      series: code,
      issuer: one.issuer ?? code,
      type: one.type,
      ...Object.fromEntries(columns),
    });

    const exit = given.events?.find((event) => event.series === code && EXITS.includes(event.type));
    const days = (one.type === 'adr' ? weekdays(first, last) : businessDays).filter(
      (day) => day >= (one.listed_on ?? first) && (!exit || day < exit.date),
    );
    let capital;
    for (const date of days) {
      const shares = on(one.shares, date) ?? Math.round(on(one.cap, date) / on(one.price, days[0]));
      const float = on(one.float, date);
      if (shares !== capital?.shares || float !== capital?.float)
        tables.shares.push((capital = { date, series: code, shares, float }));
      if (Array.isArray(one.idle) ? one.idle.includes(date) : on(one.idle, date)) continue;
      const close = on(one.price, date);
      const volume = on(one.volume, date) ?? Math.round(on(one.value, date) / close);
      const crossed = Math.round(volume * (on(one.cross, date) ?? 0));
      const [value, cross_value] = [volume, crossed].map((count) => (count * close).toFixed(4));
      tables.daily.push({ date, series: code, close, volume, value, cross_volume: crossed, cross_value });
    }
    for (const month of days.length > 0 ? monthsBetween(days[0].slice(0, 7), days.at(-1).slice(0, 7)) : []) {
      const [score, tier] = [one.score, one.tier].map((script) => on(script, lastDayOf(month)));
      if (score !== undefined) tables.bursatilidad.push({ month, series: code, score, tier });
    }
  }
  if (fx)
    tables.fx = Array.isArray(fx) ? fx : weekdays(first, last).map((date) => ({ date, rate: on(fx, date) }));
  for (const [name, rows] of Object.entries(given)) tables[name] = [...(tables[name] ?? []), ...rows];
  return tables;
}
