// Seeded markets with a fault planted in our copy of the data. The official levels are the true data's, rounded.
import { Random } from '../../demo/random.js';
import { builtInRulebooks } from '../../ledger/inputs/rulebooks.js';
import { calculatePeriod } from '../../methodology/levels/period.js';
import { Market } from '../../methodology/market/market.js';
import { calculateReview } from '../../methodology/review.js';
import { Timetable } from '../../methodology/schedule.js';
import { correctionsOf } from '../../methodology/witness/corrections.js';
import { diagnose } from '../../methodology/witness/diagnose.js';
import { witnessesOf } from '../../methodology/witness/gaps.js';
import { stretchesOf } from '../../methodology/witness/rows.js';
import { marketDataOf } from '../support/rows/market-data.js';
import { calendar, codes, rulebookOf } from '../support/rows/market.js';

/** Reviews take effect on 2019-03-15 and 06-21. Trusts are left out, so there are outsiders. */
const RULES = `
id: seeded
schedule: { reconstitution: [3], reweight: [6] }
universe: { types: [equity] }
weighting: fmc
`;
export const CAPPED = `${RULES}caps: { single: 0.25, topFive: 0.6 }`;
export const TOP_FIVE = `${RULES}caps: { single: 0.15, topFive: 0.45, method: least-squares }`;
export const FIXED = `${CAPPED}\nmaintenance: { shares: fixed }`;
export const DAYS = ['2019-01-31', ...calendar.businessDays('2019-03-05', '2019-07-12')];
const cents = (value) => Number(value.toFixed(2));

/** Thirty members, of which the largest is a quarter of the market, and five outsiders. Most pay a dividend. */
export function soundMarket(random) {
  const tables = { securities: [], shares: [], daily: [], events: [], decisions: [] };
  const tide = DAYS.map(() => 0.008 * random.bell());
  for (const [i, series] of [...codes('S', 1, 30), ...codes('T', 1, 5)].entries()) {
    let price = random.between(20, 200);
    const shares = Math.round(1e12 / ((i % 30) + 1 + 10 * Math.floor(i / 30)) ** 1.05 / price);
    const exDate = random.pick(DAYS.slice(15));
    tables.securities.push({ series, issuer: series, type: i < 30 ? 'equity' : 'fibra' });
    tables.shares.push({ date: DAYS[0], series, shares, float: 0.8 });
    for (const [day, date] of DAYS.entries()) {
      const amount = date === exDate && i % 3 > 0 ? cents(price * random.between(0.005, 0.03)) : 0;
      if (amount) tables.events.push({ date, series, type: 'dividend', amount });
      price = (price - amount) * (1 + tide[day] + 0.014 * random.bell());
      tables.daily.push({ date, series, close: cents(price), volume: 1e6 });
    }
  }
  return tables;
}

function replayed(tables, rules) {
  const data = marketDataOf(tables);
  const rulebooks = new Map([...builtInRulebooks(), ['seeded', rulebookOf(rules)]]);
  const baskets = [];
  const context = {
    market: new Market(data),
    timetable: new Timetable(rulebooks, data.calendar, data.tables.decisions),
    rulebook: (index) => rulebooks.get(index),
    basket: (_, month) => baskets.find(({ review }) => review === month),
    baskets: (_, from, to) =>
      baskets.filter((one, i) => one.effectiveDate <= to && !(baskets[i + 1]?.effectiveDate <= from)),
  };
  for (const month of ['2019-03', '2019-06'])
    baskets.push(calculateReview(context, 'seeded', context.timetable.review('seeded', month)));
  let [carry, levels] = [null, []];
  const periods = baskets.map((basket, i) => {
    const result = calculatePeriod(context, basket, baskets[i + 1]?.effectiveDate ?? DAYS.at(-1), carry);
    const days = result.levels.map(({ date }) => date).filter((date) => date > basket.effectiveDate);
    const period = { basket, days, carry };
    [carry, levels] = [result.carry, [...levels, ...result.levels]];
    return period;
  });
  return { context, baskets, periods, levels };
}

const everyDay = () => true;
export const onFridays = (date) => new Date(date).getUTCDay() === 5;

/** `variants` gives the days that each has a level. The index starts at `base`. */
export function officialLevels(truth, { rules = CAPPED, variants = { pr: everyDay }, base = 43210.98 } = {}) {
  return replayed(truth, rules).levels.flatMap((level) =>
    Object.entries<typeof everyDay>(variants)
      .filter(([, has]) => has(level.date))
      .map(([variant]) => ({ date: level.date, variant, level: ((level[variant] * base) / 100).toFixed(2) })),
  );
}

export function diagnosed(tables, official, { rules = CAPPED } = {}) {
  const { context, baskets, periods, levels } = replayed(tables, rules);
  const stretches = stretchesOf(context, periods);
  const testimony = diagnose(witnessesOf(levels, official), stretches);
  const corrections = testimony.diagnoses.flatMap((one) => correctionsOf(context, baskets, one));
  return { ...testimony, corrections };
}

/** The tables with these rows loaded over them. */
export function loaded(tables, corrections) {
  const keyOf = ({ date, series, type, action }) => [date, series, type, action].join();
  const next = { ...tables };
  for (const { table, row } of corrections)
    next[table] = [...next[table].filter((one) => keyOf(one) !== keyOf(row)), { volume: 1e6, ...row }];
  return next;
}

const rowOf = ({ daily }, series, date) => daily.find((row) => row.series === series && row.date === date);
const closeBefore = (tables, series, date) => rowOf(tables, series, calendar.shift(date, -1)).close;

/** From that day on, the closes of both copies are so many times what they were. */
function rescale(both, series, date, factor) {
  for (const { daily } of both)
    for (const row of daily)
      if (row.series === series && row.date >= date) row.close = cents(row.close * factor);
}

/** An event that took `share` off the price, as the truth has it and as we do. */
const payment = (kind, share, trueType, ourType?) => (truth, ours, series, date) => {
  const amount = cents(closeBefore(truth, series, date) * share);
  if (trueType) rescale([truth, ours], series, date, 1 - share);
  if (trueType) truth.events.push({ date, series, type: trueType, amount });
  if (ourType) ours.events.push({ date, series, type: ourType, amount });
  return { kind, series, from: date, value: trueType ? amount : null };
};

const issue = (kind, factor, event, ourRatio?) => (truth, ours, series, date) => {
  rescale([truth, ours], series, date, 1 / factor);
  if (event.ratio) truth.events.push({ date, series, ...event });
  if (ourRatio) ours.events.push({ date, series, type: event.type, ratio: ourRatio });
  return { kind, series, from: date, value: event.ratio ?? null };
};

const moved = (date) => (truth) => {
  truth.decisions.push({ index: 'seeded', date, action: 'move', review: '2019-06', reason: 'test' });
  return { kind: 'review-date', series: null, moved: { review: '2019-06', date } };
};

/** Each changes the two copies of a sound market, and gives what should be diagnosed. */
export const FAULTS = {
  'a count 30% too high from the start': (_, ours, series) => {
    const row = ours.shares.find((one) => one.series === series);
    row.shares = Math.round(row.shares * 1.3);
    return { kind: 'count', series, from: '2019-03-19', value: 1 / 1.3 };
  },
  'a wrong float from one day': (_, ours, series, date) => {
    ours.shares.push({ ...ours.shares.find((one) => one.series === series), date, float: 0.5 });
    return { kind: 'count', series, from: date, value: 0.8 / 0.5 };
  },
  'a new count that we lack': (truth, _, series, date) => {
    const row = truth.shares.find((one) => one.series === series);
    truth.shares.push({ ...row, date, shares: Math.round(row.shares * 1.2) });
    return { kind: 'count', series, from: date, value: 1.2 };
  },
  'a missing member': (truth, _, __, date) => {
    truth.decisions.push({ index: 'seeded', date, action: 'add', series: 'T02', reason: 'test' });
    return { kind: 'missing-member', series: 'T02', from: date };
  },
  'an extra member': (truth, _, series, date) => {
    truth.decisions.push({ index: 'seeded', date, action: 'remove', series, reason: 'test' });
    return { kind: 'extra-member', series, from: date };
  },
  'a missing split': issue('missing-event', 3, { type: 'split', ratio: 3 }),
  'a missing stock dividend': issue('missing-event', 1.04, { type: 'stock_dividend', ratio: 0.04 }),
  'a missing rights issue': (truth, ours, series, date) => {
    const price = cents(closeBefore(truth, series, date) / 2);
    return issue('missing-event', 1.25 / 1.125, { type: 'rights', ratio: 0.25, price })(
      truth,
      ours,
      series,
      date,
    );
  },
  'a false split': issue('false-event', 1, { type: 'split' }, 2),
  'a split with the wrong ratio': issue('mistyped-event', 2, { type: 'split', ratio: 2 }, 0.5),
  'a missing special dividend': payment('missing-event', 0.12, 'special_dividend'),
  'a false special dividend': payment('false-event', 0.03, null, 'special_dividend'),
  'a special dividend loaded as regular': payment('mistyped-event', 0.03, 'special_dividend', 'dividend'),
  'a bad close': (truth, ours, series, date) => {
    const row = rowOf(ours, series, date);
    row.close = cents(row.close * 1.15);
    return { kind: 'bad-close', series, from: date, value: rowOf(truth, series, date).close };
  },
  'a close carried for three days': (truth, ours, series, date) => {
    const days = [0, 1, 2].map((shift) => calendar.shift(date, shift));
    ours.daily = ours.daily.filter((row) => row.series !== series || !days.includes(row.date));
    return { kind: 'carried-close', series, from: date, value: rowOf(truth, series, date).close };
  },
  'a late review': moved('2019-06-28'),
  'an early review': moved('2019-06-14'),
  'a missing regular dividend': payment('missing-event', 0.1, 'dividend'),
};

/** The named faults, each in a different series of `among`, on a day when it pays nothing. */
export function planted(seed, names, among = codes('S', 2, 20)) {
  const random = new Random(seed);
  const truth = soundMarket(random);
  const ours = structuredClone(truth);
  let [free, days] = [among, DAYS.filter((day) => day > '2019-03-22' && day < '2019-06-07')];
  const expected = names.map((name) => {
    const series = random.pick(free);
    const date = random.pick(
      days.filter((day) => !truth.events.some((one) => one.series === series && one.date === day)),
    );
    free = free.filter((one) => one !== series);
    days = days.filter((day) => day < calendar.shift(date, -3) || day > calendar.shift(date, 3));
    return FAULTS[name](truth, ours, series, date);
  });
  return { truth, ours, expected };
}
