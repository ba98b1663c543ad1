// A day's move by member. The opening basket is at the adjusted previous closes, so an event alone contributes nothing.
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { Published } from '../../ledger/reading/published.js';
import type { Day } from '../../methodology/dates.js';
import { dec, type Decimal, fixed, fixedOrNull, ratio, sum, ZERO } from '../../methodology/decimal.js';
import { Refusal, required } from '../../methodology/errors.js';
import type { CorporateEvent, Numeric } from '../../methodology/inputs.js';
import type { Holding } from '../../methodology/levels/position.js';
import { type DivisorChange, type Level, type MemberChange, OFFICIAL } from '../../methodology/results.js';
import type { Formula } from '../../methodology/rules/schema.js';
import type { Text } from '../../notices/notice.js';
import { jobInputsOf, type PublishedSession, sessionOf } from '../baskets.js';
import * as units from '../units.js';

export interface Contribution {
  series: string;
  /** At the open; on an index's first day, at the close. */
  weight: Numeric;
  /** In pesos, adjusted for the day's events. */
  previousClose: Numeric | null;
  close: Numeric;
  return: Numeric | null;
  /** To the price return, and in index points. */
  contribution: Numeric | null;
  points: Numeric | null;
}

export interface DayExplanation {
  index: string;
  date: Day;
  level: Level;
  previous: Level | null;
  /** The members' contributions add up to it. */
  return: Numeric | null;
  totalReturn: Numeric | null;
  divisor: Numeric | null;
  members: Contribution[];
  divisorChanges: DivisorChange[];
  memberChanges: MemberChange[];
  /** Of the members, going ex on the day. */
  events: CorporateEvent[];
  notes: string[];
  warnings: Text[];
}

/** Published levels carry 12 decimals, so a true sum is far closer than this. */
const AGREEMENT = dec('1e-9');

const valueOf = ({ indexShares, price }: Holding): Decimal => indexShares.times(price);
const growth = (before?: Numeric, after?: Numeric): Decimal | null =>
  before && after ? (ratio(dec(after), dec(before))?.minus(1) ?? null) : null;

function contributionsOf({ opening, closing, divisor }: PublishedSession, total: Decimal): Contribution[] {
  const openingValue = sum(opening.map(valueOf));
  const rows = closing
    .map((holding) => {
      const before = opening.find(({ series }) => series === holding.series);
      const gain = valueOf(holding).minus(before ? valueOf(before) : 0);
      return { holding, before, gain, share: dec(fixed(gain.div(openingValue))) };
    })
    .sort((a, b) => b.gain.abs().cmp(a.gain.abs()));
  const rounding = dec(fixed(total)).minus(sum(rows.map(({ share }) => share)));
  if (rounding.abs().gt(AGREEMENT))
    throw new Refusal(`The members' moves do not add up to the published return. Run "bmv verify".`);
  return rows.map(({ holding, before, gain, share }, i) => ({
    series: holding.series,
    weight: fixed((before ? valueOf(before) : ZERO).div(openingValue)),
    previousClose: fixedOrNull(before?.price),
    close: fixed(holding.price),
    return: fixedOrNull(ratio(holding.price, before?.price)?.minus(1)),
    // The largest takes the rounding of the twelfth decimal, so that the column adds up exactly.
    contribution: fixed(i === 0 ? share.plus(rounding) : share),
    points: fixed(gain.div(divisor)),
  }));
}

function startingMembers({ closing }: PublishedSession): Contribution[] {
  const total = sum(closing.map(valueOf));
  const unmoved = { previousClose: null, return: null, contribution: null, points: null };
  return closing
    .toSorted((a, b) => valueOf(b).cmp(valueOf(a)))
    .map((one) => ({
      series: one.series,
      weight: fixed(valueOf(one).div(total)),
      close: fixed(one.price),
      ...unmoved,
    }));
}

function describeFormula(published: Published, day: DayExplanation, formula: Formula): string[] {
  const { index, date, level, previous } = day;
  if (formula.kind === 'currency') {
    const direct = formula.quote === 'pesos-per-dollar';
    const rate = ({ pr }: Level): string =>
      units.grouped((direct ? dec(pr).div(formula.scale) : dec(formula.scale).div(pr)).toFixed(), 4);
    const before = previous ? `, after ${rate(previous)} on ${previous.date}` : '';
    return [
      `The level is ${units.whole(formula.scale)} ${direct ? 'times' : 'over'} the day's rate of ${rate(level)} pesos per dollar${before}.`,
    ];
  }
  const { scope } = published.address(index);
  const underlying = scope === OFFICIAL ? formula.underlying : `${formula.underlying}@${scope}`;
  const move =
    previous &&
    growth(
      published.behind.lastLevel(underlying, previous.date)?.pr,
      published.behind.lastLevel(underlying, date)?.pr,
    );
  if (!move)
    return [
      `It starts here, and then moves by ${formula.factor} times the daily price return of ${underlying}.`,
    ];
  return [
    `It moves by ${formula.factor} times the price return of ${underlying}, which was ${units.signed(units.percent(fixed(move), 4))}.`,
    `"bmv explain ${underlying} ${date}" splits that by member.`,
  ];
}

export async function explainDay(published: Published, name: string, date: Day): Promise<DayExplanation> {
  const days = published.levelDays(name);
  if (!days.includes(date)) {
    const near = [days.findLast((one) => one < date), days.find((one) => one > date)]
      .filter(Boolean)
      .join(' and ');
    published.levelsLedger(name);
    throw new Refusal(`${name} has no level on ${date}.${near && ` The nearest it has: ${near}.`}`);
  }
  const eve = days[days.indexOf(date) - 1];
  const level = required(published.lastLevel(name, date), 'level');
  const previous = (eve && published.behind.lastLevel(name, eve)) || null;
  const move = growth(previous?.pr, level.pr);
  const day: DayExplanation = {
    index: name,
    date,
    level,
    previous,
    return: fixedOrNull(move),
    totalReturn: fixedOrNull(growth(previous?.tr, level.tr)),
    divisor: null,
    members: [],
    divisorChanges: [],
    memberChanges: [],
    events: [],
    notes: [],
    warnings: [],
  };
  const inputs = await jobInputsOf(published, name, published.levelsLedger(name));
  const { formula } = inputs.rulebook(published.address(name).index);
  if (formula) return { ...day, notes: describeFormula(published, day, formula) };

  const session = await sessionOf(published, name, date);
  const { period, opening, closing } = session;
  const { market } = new TracedContext(inputs);
  const held = new Set(closing.map(({ series }) => series));
  day.divisor = fixed(session.divisor);
  day.warnings = [
    ...period.alerts.filter((alert) => alert.date === date).map(({ message }) => message),
    ...market.findings(date, date, ({ index, series }) => !index && (!series || held.has(series))),
  ];
  if (!previous || !move || opening.length === 0) {
    const note = `The index starts at this close, so there is no move to split. The divisor is the basket's value over the starting level.`;
    return { ...day, members: startingMembers(session), notes: [note] };
  }
  const since = (change: { date: Day }): boolean => change.date > previous.date && change.date <= date;
  const carried = [...held].filter((series) => market.close(series, date)?.date !== date);
  const repriced = closing.filter(({ series, price }) => !price.eq(market.price(series, date) ?? 0));
  const review = published.entries(name, 'reviews').find(({ to }) => to === date);
  return {
    ...day,
    members: contributionsOf(session, move),
    divisorChanges: period.divisorChanges.filter(since),
    memberChanges: period.changes.filter(since),
    events: market.events(previous.date, date).filter(({ series }) => held.has(series)),
    notes: [
      ...(carried.length > 0
        ? [`No close on the day, so carried at the last one: ${carried.join(', ')}.`]
        : []),
      ...repriced.map(({ series }) => `${series} leaves at the next open and is valued at its exit price.`),
      ...(review ? [`The ${review.name} review takes effect after this close.`] : []),
    ],
  };
}
