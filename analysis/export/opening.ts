// The basket at the open after the last published close: the one a fund must hold next.
import type { Published } from '../../ledger/reading/published.js';
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import { monthOf, addMonths, type Day } from '../../methodology/dates.js';
import { dec, type Decimal } from '../../methodology/decimal.js';
import { Refusal, required } from '../../methodology/errors.js';
import { exitPrices } from '../../methodology/levels/exit-prices.js';
import { Holdings } from '../../methodology/levels/holdings.js';
import { incomingHoldings, sessionRegime } from '../../methodology/levels/period.js';
import type { Holding } from '../../methodology/levels/position.js';
import { maintain } from '../../methodology/membership/maintenance.js';
import { latestJobInputsOf, sessionOf } from '../baskets.js';

/** `eve` is the last day with a level. The day's events come from the latest data, loaded ahead of its prices. */
export async function nextOpening(
  published: Published,
  name: string,
  eve: Day,
): Promise<{ date: Day; holdings: Holding[]; divisor: Decimal }> {
  const { index } = published.address(name);
  const { closing } = await sessionOf(published, name, eve);
  const inputs = await latestJobInputsOf(published, name, published.levelsLedger(name));
  const context = new TracedContext(inputs);
  const { market } = context;
  const date = market.calendar.shift(eve, 1);
  const regime = sessionRegime(context, index, date);
  // Those rules carry a count of days, or a waiting spin-off, that the closing basket does not show.
  if (regime.rules.maintenance.recapAfterDays || market.sessionPolicy(eve).spinOff === 'market-price')
    throw new Refusal(
      `Under the rules of ${date}, the opening basket of ${name} is known only once that day is calculated.`,
    );

  const entry = required(inputs.reviewsInForce(index, eve, eve)[0], `review in force on ${eve}`);
  const due = inputs.timetable
    .between(index, addMonths(entry.name, 1), monthOf(date))
    .find(({ effectiveDate }) => effectiveDate <= eve);
  if (due)
    throw new Refusal(
      `The opening basket of ${name} on ${date} needs its review of ${due.review}, which has not been run.`,
    );

  const basket = inputs.basket(entry);
  const holdings = new Holdings(market, basket, regime);
  holdings.restore(entry.to === eve ? incomingHoldings(context, basket, closing) : closing);
  holdings.mark(eve, exitPrices(context, index, eve, eve)(eve));
  const changes = maintain(context, basket, date).changes.filter((change) => change.date > eve);
  holdings.open(eve, date, market.events(eve, date), changes, regime, () => {});
  const level = dec(required(published.lastLevel(name, eve), 'level').pr);
  return { date, holdings: holdings.list(), divisor: holdings.value().div(level) };
}
