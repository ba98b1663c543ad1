// A made-up market with a known basket, whose official levels are worked out here, by the divisor method.
import { Random } from '../../demo/random.js';
import { calendar, codes } from './rows/tables.js';

/** From the IPC's review of March 2019 to that of June: 66 closes. */
export const DAYS = calendar.businessDays('2019-03-15', '2019-06-21');

/**
 * The first `members` of the series are in the index. A happening is `{ day, series, ... }`, by their numbers, with
 * one of: `special`, a dividend as a part of the close; `split`, a ratio; `count`, a factor of the index shares.
 * One that is `loaded` is among the events too.
 */
export function marketWithBasket({
  seed = 1,
  series = 37,
  members = 35,
  days = 60,
  level = 45_000,
  happenings = [],
}) {
  const random = new Random(seed);
  const names = codes('S', 1, series);
  const prices = names.map(() => random.between(10, 300));
  const cents = (price) => Number(price.toFixed(2));
  const shares = prices.map((price, i) =>
    i < members ? (1e9 * random.between(0.5, 1.5)) / (i + 2) / price : 0,
  );
  const value = (closes) => closes.reduce((sum, close, i) => sum + close * shares[i], 0);
  let closes = prices.map(cents);
  const weights = new Map(
    names.slice(0, members).map((name, i) => [name, (closes[i] * shares[i]) / value(closes)]),
  );
  let divisor = value(closes) / level;
  const tables = {
    securities: names.map((name) => ({ series: name, issuer: name, type: 'equity' })),
    daily: [],
    official_levels: [],
    events: [],
  };
  const steps = [];
  for (const [t, date] of DAYS.slice(0, days).entries()) {
    for (const { series: i, special, split = 1, count = 1, loaded } of happenings.filter(
      ({ day }) => day === t,
    )) {
      const before = value(closes);
      const amount = cents(closes[i] * (special ?? 0));
      closes[i] = (closes[i] - amount) / split;
      shares[i] *= split * count;
      divisor *= value(closes) / before;
      if (split === 1) steps.push({ date, size: value(closes) / before - 1 });
      const event = special ? { type: 'special_dividend', amount } : { type: 'split', ratio: split };
      if (loaded) tables.events.push({ date, series: names[i], ...event });
    }
    const market = 0.008 * random.bell();
    if (t > 0) closes = closes.map((close) => cents(close * (1 + market + 0.015 * random.bell())));
    tables.daily.push(...names.map((name, i) => ({ date, series: name, close: closes[i], volume: 1e6 })));
    tables.official_levels.push({ index: 'ipc', date, level: (value(closes) / divisor).toFixed(2) });
  }
  const lastWeights = new Map(names.map((name, i) => [name, (closes[i] * shares[i]) / value(closes)]));
  return { tables, weights, lastWeights, steps };
}
