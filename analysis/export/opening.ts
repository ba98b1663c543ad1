// The basket at the open after a close: the one a fund must hold next.
import { readerContext } from '../../ledger/publishing/month-ends.js';
import type { Published } from '../../ledger/reading/published.js';
import { addMonths, type Day, monthOf } from '../../methodology/dates.js';
import { sum } from '../../methodology/decimal.js';
import { effectsOnBasket } from '../../methodology/effects/of-basket.js';
import { Refusal, required } from '../../methodology/errors.js';
import { openingAfter, sessionRegime } from '../../methodology/levels/period.js';
import { monthEndsOfLevels } from '../../methodology/month-end-needs.js';
import { latestJobInputsOf, sessionOf } from '../baskets.js';
import type { DayBasket } from './basket-rows.js';

/** `eve` has a level. The day's events come from the latest data, loaded ahead of its prices. */
export async function nextOpening(published: Published, name: string, eve: Day): Promise<DayBasket> {
  const { index } = published.address(name);
  // Refuses levels that can no longer be worked out again.
  const { closing, divisor } = await sessionOf(published, name, eve);
  const inputs = await latestJobInputsOf(published, name, published.levelsLedger(name));
  const context = await readerContext(inputs, monthEndsOfLevels(inputs.outline(), index, eve, eve));
  const { market } = context;
  const date = market.calendar.shift(eve, 1);
  const { recapAfterDays } = sessionRegime(context, index, date).rules.maintenance;
  // Those rules may cap again, or admit a spin-off, at an open.
  if (recapAfterDays || market.sessionPolicy(eve).spinOff === 'market-price')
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

  const holdings = openingAfter(context, inputs.basket(entry), eve, published.carryInto(name, entry.name));
  published.use({ kind: 'basket', name, effects: effectsOnBasket(market, holdings.list(), eve, date) });
  // The published level is rounded, and would not give the divisor that the day is then calculated with.
  const level = sum(closing.map(({ indexShares, price }) => indexShares.times(price))).div(divisor);
  if (level.isZero()) throw new Refusal(`${name} is worth nothing on ${eve}, so it has no opening basket.`);
  return { market, date, pricedOn: eve, holdings: holdings.list(), divisor: holdings.value().div(level) };
}
