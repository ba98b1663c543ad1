// Daily baskets are not stored: they are worked out again from the data version behind the published levels.
import { JobInputs } from '../ledger/inputs/job-inputs.js';
import { TracedContext } from '../ledger/inputs/traced-context.js';
import { readerContext } from '../ledger/publishing/month-ends.js';
import type { Trail } from '../ledger/reading/figures.js';
import type { Published } from '../ledger/reading/published.js';
import { type Day, earliest, FAR_AHEAD, type Month } from '../methodology/dates.js';
import { fixed, ratio, sum, ZERO } from '../methodology/decimal.js';
import { effectsOnBasket } from '../methodology/effects/of-basket.js';
import { Refusal } from '../methodology/errors.js';
import type { Numeric } from '../methodology/inputs.js';
import { calculatePeriod, proFormaHoldings, type Session } from '../methodology/levels/period.js';
import type { Holding } from '../methodology/levels/position.js';
import { heldOver } from '../methodology/membership/maintenance.js';
import { monthEndsOfMembers } from '../methodology/month-end-needs.js';
import type { LevelPeriod } from '../methodology/results.js';
import { notice } from '../notices/notice.js';
import { lastLoadedDay } from '../store/data/versions.js';
import type { Entry, Ledger } from '../store/results.js';

export interface Constituent {
  series: string;
  weight: Numeric;
  indexShares: Numeric;
  /** In pesos. */
  price: Numeric;
  awf: Numeric;
}

export function constituentsOf(holdings: readonly Holding[]): Constituent[] {
  const valued = holdings.map((holding) => ({ ...holding, value: holding.indexShares.times(holding.price) }));
  const total = sum(valued.map(({ value }) => value));
  return valued
    .sort((a, b) => b.value.cmp(a.value))
    .map(({ series, value, indexShares, price, awf }) => ({
      series,
      weight: fixed(ratio(value, total) ?? ZERO),
      indexShares: fixed(indexShares),
      price: fixed(price),
      awf: fixed(awf),
    }));
}

/** The data, rules and results as they were when a ledger was written, or with the data of `version`. */
export function jobInputsOf(
  published: Published,
  name: string,
  ledger: Ledger,
  version = ledger.dataVersion,
): Promise<JobInputs> {
  const { scope } = published.address(name);
  const job = {
    dataVersion: version,
    scope,
    rules: ledger.rules,
    estimateBursatilidad: ledger.estimateBursatilidad,
  };
  return JobInputs.open(published.store, job, version, ledger);
}

/** A ledger's rules with the newest data a reader sees, which holds events loaded ahead of their prices. */
export const latestJobInputsOf = (published: Published, name: string, ledger: Ledger): Promise<JobInputs> =>
  jobInputsOf(published, name, ledger, published.data().version);

export interface PublishedSession extends Session {
  period: LevelPeriod;
  inputs: JobInputs;
}

/** The day that a question last worked out. The tables of one close all start from it. */
const lastSessions = new WeakMap<Trail, { name: string; session: PublishedSession }>();

/** One published day in detail. It is refused if working it out again does not give the published level. */
export async function sessionOf(published: Published, name: string, day: Day): Promise<PublishedSession> {
  const { index } = published.address(name);
  const ledger = published.levelsLedger(name);
  const inputs = await jobInputsOf(published, name, ledger);
  if (inputs.rulebook(index).formula) throw new Refusal(`${name} follows a formula and has no members.`);
  for (const period of published.periods(name, { from: day, to: day })) {
    const row = period.levels.find(({ date }) => date === day);
    const review = inputs.entries(index, 'reviews').find((one) => one.name === period.name);
    if (!row) continue;
    const last = lastSessions.get(published.trail);
    if (last?.name === name && last.session.date === day) return last.session;
    const carry = published.carryInto(name, period.name);
    let session: Session | undefined;
    const again =
      review &&
      calculatePeriod(new TracedContext(inputs), inputs.basket(review), day, carry, {
        days: new Set([day]),
        report: (found) => (session = found),
      });
    if (session && again?.levels.at(-1)?.pr === row.pr) {
      lastSessions.set(published.trail, { name, session: { ...session, period, inputs } });
      return { ...session, period, inputs };
    }
    throw new Refusal(
      `The published levels of ${name} are older than its reviews or this release. Run "bmv replay" to bring them up to date.`,
    );
  }
  const [first, last] = [ledger.entries[0]?.from, ledger.entries.at(-1)?.to];
  throw new Refusal(
    `${name} has no level on ${day}. Its levels are for business days from ${first} to ${last}.`,
  );
}

export interface ProForma {
  index: string;
  review: Month;
  effectiveDate: Day;
  /** The close it is valued at: the day asked for, kept between the price date and the effective date. */
  date: Day;
  constituents: Constituent[];
}

/** A review's basket at a later close, which no run has judged. `live` is the basket in force at that close. */
export function comingHoldings(
  published: Published,
  name: string,
  context: TracedContext,
  entry: Entry,
  date: Day,
  live: readonly Holding[],
): Holding[] {
  const holdings = proFormaHoldings(context, published.review(name, entry.name), date, live);
  published.use({
    kind: 'basket',
    name,
    effects: effectsOnBasket(context.market, holdings, entry.from, date),
  });
  return holdings;
}

/** Says so where "the latest close" was asked for and prices are loaded beyond it, up to `limit`. */
export function sayLag(published: Published, index: string, close: Day, limit = FAR_AHEAD): void {
  if (earliest(lastLoadedDay(published.data()) ?? close, limit) > close)
    published.say(notice('lag', { index, dates: [close] }));
}

/** A review's basket after the events since its price date, at the latest closes unless a day is given. */
export async function proFormaOf(
  published: Published,
  name: string,
  review?: Month,
  day?: Day,
): Promise<ProForma & { inputs: JobInputs }> {
  const entry = published.reviewEntry(name, review);
  const inputs = await latestJobInputsOf(published, name, published.ledger(name, 'reviews') as Ledger);
  const [until = entry.to] = [entry.to, day, lastLoadedDay(inputs.loaded.manifest)].filter(Boolean).sort();
  const date = until < entry.from ? entry.from : inputs.loaded.data.calendar.onOrBefore(until);
  const basket = inputs.basket(entry);
  const context = await readerContext(
    inputs,
    monthEndsOfMembers(inputs.outline(), basket.index, entry.from, date),
  );
  const carriesOver = heldOver(context, basket, date).length > 0 && published.lastDay(name, date) === date;
  const live = carriesOver ? (await sessionOf(published.behind, name, date)).closing : [];
  const constituents = constituentsOf(comingHoldings(published, name, context, entry, date, live));
  return { index: name, review: entry.name, effectiveDate: entry.to, date, constituents, inputs };
}
