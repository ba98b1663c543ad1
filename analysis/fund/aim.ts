// The weights that a fund aims at on a day: the pending review's from its price date on, else the next open's.
import type { JobInputs } from '../../ledger/inputs/job-inputs.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { Published } from '../../ledger/reading/published.js';
import { addMonths, type Day, type Month, monthOf } from '../../methodology/dates.js';
import { type Decimal, ratio, sum, ZERO } from '../../methodology/decimal.js';
import { type Holding, weightsOf } from '../../methodology/levels/position.js';
import type { Market } from '../../methodology/market/market.js';
import { refusal } from '../../methodology/refusal.js';
import type { Entry } from '../../store/results.js';
import { comingHoldings, latestJobInputsOf, sessionOf } from '../baskets.js';
import { nextOpening } from '../export/opening.js';
import { basketsOf } from '../trade-list.js';

export interface Aim {
  /** The review, if that is the aim. */
  entry?: Entry;
  /** The close, and the open at which the index has these weights. */
  date: Day;
  open: Day;
  inputs: JobInputs;
  market: Market;
  live: Holding[];
  /** Under the codes of that close. */
  weights: Map<string, Decimal>;
}

/** The review that is named, or else the one that is priced by the close and not in effect before it. */
export function reviewAimedAt(
  published: Published,
  name: string,
  { review, date }: { review?: Month; date?: Day },
): Entry | undefined {
  const named = published.reviewEntry(name, review);
  const close = date ?? published.lastDay(name);
  if (review !== undefined || !close) return named;
  return published.entries(name, 'reviews').find(({ from, to }) => from <= close && close <= to);
}

/** A series that only comes by conversion at the open is bought, until then, as those that turn into it. */
function underCodesOfEve(
  market: Market,
  live: readonly Holding[],
  opening: readonly Holding[],
  eve: Day,
  open: Day,
) {
  const closing = weightsOf(live).filter(([, weight]) => weight.gt(0));
  return weightsOf(opening).flatMap(([series, weight]): [string, Decimal][] => {
    const sources = closing.filter(([code]) => market.successor(code, open) === series);
    if (sources.length === 0) return [[market.codeOn(series, eve, open), weight]];
    const whole = sum(sources.map(([, part]) => part));
    return sources.map(([code, part]) => [code, ratio(weight.times(part), whole) ?? ZERO]);
  });
}

async function aimAtOpen(published: Published, name: string, day?: Day): Promise<Aim> {
  const days = published.levelDays(name);
  const date = day ?? days.at(-1) ?? '';
  const { closing: live, inputs: own } = await sessionOf(published, name, date);
  const { index } = published.address(name);
  const due = own.timetable
    .between(index, addMonths(monthOf(date), -1), addMonths(monthOf(date), 2))
    .find(({ priceDate, effectiveDate }) => priceDate <= date && date <= effectiveDate);
  if (due) throw refusal('fund.refused.review-due', { index: name, review: due.review, dates: [date] });

  const next = days.find((one) => one > date);
  const { date: open, holdings } = next
    ? { date: next, holdings: (await sessionOf(published.at(published.asOf), name, next)).opening }
    : await nextOpening(published, name, date);
  const inputs = next ? own : await latestJobInputsOf(published, name, published.levelsLedger(name));
  const { market } = new TracedContext(inputs);
  return {
    date,
    open,
    inputs,
    market,
    live,
    weights: new Map(underCodesOfEve(market, live, holdings, date, open)),
  };
}

export async function aimOf(
  published: Published,
  name: string,
  entry: Entry | undefined,
  day?: Day,
): Promise<Aim> {
  if (!entry) return aimAtOpen(published, name, day);

  const { date, live, inputs } = await basketsOf(published, name, entry, day);
  const context = new TracedContext(inputs);
  const { market } = context;
  const marks = new Map(live.map(({ series, price }) => [series, price]));
  const coming = comingHoldings(published, name, context, entry, date, live).map((holding) => ({
    ...holding,
    price: marks.get(holding.series) ?? holding.price,
  }));
  const open = market.calendar.shift(entry.to, 1);
  return { entry, date, open, inputs, market, live, weights: new Map(weightsOf(coming)) };
}
