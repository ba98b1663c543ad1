// A fund run through a published index's history.
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { Published } from '../../ledger/reading/published.js';
import { FAR_AHEAD, LONG_AGO } from '../../methodology/dates.js';
import { dec, type Decimal, fixed } from '../../methodology/decimal.js';
import type { Venue } from '../../methodology/fund/fund.js';
import { leftoverDay } from '../../methodology/fund/leftovers.js';
import { runFund, tightestTrade, type Tracking, trackingOf } from '../../methodology/fund/simulation.js';
import { isTransfer } from '../../methodology/market/lineage.js';
import { refusal } from '../../methodology/refusal.js';
import { notice } from '../../notices/notice.js';
import { figure, inputsOfLevels, requireUnbroken, walk } from './history.js';
import { mdtvsFor } from './mdtvs.js';
import { CAPACITY_DAYS, type SimulateOptions, type Simulation, USUAL_PARTICIPATION } from './terms.js';

const BASIS_POINT = 1e-4;

/** Each part is the difference of two published returns, so they add up to the last digit. */
function returnsOf(tracking: Tracking) {
  const of = (name: Exclude<keyof Tracking, 'error'>): Decimal => dec(figure(tracking[name]));
  const [fund, beforeFee, beforeCosts, index] = [of('fund'), of('beforeFee'), of('beforeCosts'), of('index')];
  return {
    return: fixed(fund),
    indexReturn: fixed(index),
    trackingDifference: fixed(fund.minus(index)),
    difference: {
      costs: fixed(beforeFee.minus(beforeCosts)),
      fee: fixed(fund.minus(beforeFee)),
      delay: fixed(beforeCosts.minus(index)),
    },
    trackingError: tracking.error === null ? null : figure(tracking.error),
  };
}

export async function simulate(
  published: Published,
  name: string,
  options: SimulateOptions,
): Promise<Simulation> {
  const { cost = 0, fee = 0, participation, from = LONG_AGO, to = FAR_AHEAD } = options;
  const inputs = await inputsOfLevels(published, name);
  const all = published.levelDays(name);
  const dates = all.filter((date) => date >= from && date <= to);
  const [first, last] = [dates[0], dates.at(-1)];
  if (!first || !last || first === last)
    throw refusal('fund.refused.range', { index: name, first: all[0], last: all.at(-1) });
  const levels = published.levels(name, 'MXN', undefined, { from: first, to: last });
  requireUnbroken(name, levels);
  // The last close trades toward the open after it.
  const until = all.find((date) => date > last) ?? last;
  const days = [...walk(published, name, inputs, first, until)].flat();

  const context = new TracedContext(inputs);
  const { market } = context;
  const { index } = published.address(name);
  const mayHold = new Set(days.flatMap(({ moves }) => moves.map(({ series }) => series)));
  for (const event of market.capitalEvents(first, until))
    if (isTransfer(event) && mayHold.has(event.series)) mayHold.add(event.other);
  const closes =
    participation === undefined ? days.slice(1).flatMap(({ review, eve }) => (review ? eve : [])) : dates;
  const mdtvOf = await mdtvsFor(published, inputs, mayHold, closes, until);
  const unmeasured = new Set<string>();
  const venue: Venue = {
    mdtv(series, day) {
      const mdtv = mdtvOf(series, day);
      if (mdtv === undefined) unmeasured.add(series);
      return mdtv;
    },
    leftover: (series, eve, day) => leftoverDay(context, index, series, eve, day),
    price: (series, day) => market.price(series, day)?.toNumber(),
  };

  const size = Number(options.fund);
  const run = runFund(
    { size, cost: cost * BASIS_POINT, fee: fee * BASIS_POINT, participation },
    days,
    last,
    venue,
  );
  const totalReturn = levels.map(({ pr, tr = pr }) => Number(tr));
  const tightest = tightestTrade(days, venue);
  const basis = { days: options.days ?? CAPACITY_DAYS, participation: participation ?? USUAL_PARTICIPATION };
  return {
    index: name,
    from: first,
    to: last,
    fund: fixed(dec(options.fund)),
    terms: { cost, fee, participation: participation ?? null },
    days: run.closes.map(({ date, value, cash }, i) => ({
      date,
      value: figure(value),
      cash: fixed(dec(cash.toFixed(2))),
      indexValue: figure((size * Number(totalReturn[i])) / Number(totalReturn[0])),
    })),
    traded: figure(run.traded),
    costs: figure(run.traded * cost * BASIS_POINT),
    fees: figure(run.fees),
    ...returnsOf(trackingOf(run, totalReturn)),
    capacity: tightest ? figure(tightest.size * basis.days * basis.participation) : null,
    capacityBasis: { ...basis, review: tightest?.review ?? null, series: tightest?.series ?? null },
    reviews: run.reviews.map((review) => ({ ...review, traded: figure(review.traded) })),
    warnings: [
      ...(basis.participation > 1 ? [notice('fund.whole-market', { times: basis.participation })] : []),
      ...(unmeasured.size > 0 ? [notice('fund.no-mdtv', { members: [...unmeasured].sort() })] : []),
    ],
  };
}
