// Daily baskets are not stored: they are worked out again from the data version behind the published levels.
import type { Published } from '../ledger/reading/published.js';
import { readerContext } from '../ledger/publishing/month-ends.js';
import { dataOf } from '../ledger/reading/staleness.js';
import { TracedContext } from '../ledger/inputs/traced-context.js';
import { JobInputs } from '../ledger/inputs/job-inputs.js';
import type { Day, Month } from '../methodology/dates.js';
import { fixed, ratio, sum, ZERO } from '../methodology/decimal.js';
import { Refusal } from '../methodology/errors.js';
import type { Numeric } from '../methodology/inputs.js';
import { calculatePeriod, proFormaHoldings, type Session } from '../methodology/levels/period.js';
import type { Holding } from '../methodology/levels/position.js';
import { heldOver } from '../methodology/membership/maintenance.js';
import { monthEndsOfMembers } from '../methodology/month-end-needs.js';
import type { ClosingState, LevelPeriod } from '../methodology/results.js';
import { lastLoadedDay } from '../store/data/versions.js';
import { readResult, type Ledger } from '../store/results.js';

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
  return JobInputs.open(published.store, job, version);
}

/** A ledger's rules with the newest data a reader sees, which holds events loaded ahead of their prices. */
export const latestJobInputsOf = (published: Published, name: string, ledger: Ledger): Promise<JobInputs> =>
  jobInputsOf(published, name, ledger, dataOf(published).version);

/** What the published levels hand over to the period of a review. */
export function carryInto(published: Published, name: string, review: Month): ClosingState | null {
  const before = published.levelsLedger(name).entries.findLast((entry) => entry.name < review);
  return before ? readResult<LevelPeriod>(published.store, before).carry : null;
}

export interface PublishedSession extends Session {
  period: LevelPeriod;
  inputs: JobInputs;
}

/** One published day in detail. It is refused if working it out again does not give the published level. */
export async function sessionOf(published: Published, name: string, day: Day): Promise<PublishedSession> {
  const { store } = published;
  const { index } = published.address(name);
  const ledger = published.levelsLedger(name);
  const inputs = await jobInputsOf(published, name, ledger);
  if (inputs.rulebook(index).formula) throw new Refusal(`${name} follows a formula and has no members.`);
  for (const entry of ledger.entries) {
    const period = entry.from <= day && day <= entry.to ? readResult<LevelPeriod>(store, entry) : undefined;
    const row = period?.levels.find(({ date }) => date === day);
    const review = inputs.entries(index, 'reviews').find((one) => one.name === entry.name);
    if (!period || !row) continue;
    const carry = carryInto(published, name, entry.name);
    let session: Session | undefined;
    const again =
      review &&
      calculatePeriod(new TracedContext(inputs), inputs.basket(review), day, carry, {
        days: new Set([day]),
        report: (found) => (session = found),
      });
    if (session && again?.levels.at(-1)?.pr === row.pr) return { ...session, period, inputs };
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
  const carriesOver =
    heldOver(context, basket, date).length > 0 && published.lastLevel(name, date)?.date === date;
  const live = carriesOver ? (await sessionOf(published, name, date)).closing : [];
  const constituents = constituentsOf(proFormaHoldings(context, basket, date, live));
  return { index: name, review: entry.name, effectiveDate: entry.to, date, constituents, inputs };
}
