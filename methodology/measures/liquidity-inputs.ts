// What the liquidity queries need to know of listings, shares and events. sql/liquidity/inputs.sql describes each row.
import { cached, groupBy, unique } from '../collections.js';
import {
  addDays,
  addMonths,
  earliest,
  FAR_AHEAD,
  firstDayOf,
  FRIDAY,
  latest,
  monthOf,
  monthsBetween,
  nthWeekday,
  type Day,
  type Month,
} from '../dates.js';
import type { Decimal } from '../decimal.js';
import type { Numeric } from '../inputs.js';
import type { Market } from '../market/market.js';
import type { Policy } from '../policy.js';

/** Days over which a series had one code and one share count. */
interface ShareCountSpan {
  reference: Day;
  series: string;
  source: string;
  first_day: Day;
  last_day: Day;
  restated: Numeric;
  floating: Numeric | null;
}

/** A series at one reference month. */
interface Listing {
  reference: Day;
  series: string;
  float_shares: Numeric | null;
  market_days_3m: number;
  ahead: number;
  fmc: (Numeric | null)[];
  open_days: number[];
}

export interface LiquidityInputs {
  businessDays: Day[];
  windows: { reference: Day; month: Day; age: number }[];
  stretches: ShareCountSpan[];
  listings: Listing[];
}

export const WINDOW_MONTHS = 12;
export const windowStart = (month: Month, months = WINDOW_MONTHS): Day =>
  firstDayOf(addMonths(month, 1 - months));

/** A month-end serves the reviews two months on, so it rounds floats by the rule in force for those. */
const servedPolicy = (market: Market, month: Month): Policy =>
  market.policy(nthWeekday(addMonths(month, 2), FRIDAY, 3));

/** By floating shares, then close. Twelve windows ask for each month's. With `Capital.investable`, 17% off the IPC's replay. */
const fmcTexts = new WeakMap<Decimal, Map<bigint | Decimal, Numeric | null>>();

function ownFmc(market: Market, series: string, day: Day, policy: Policy): Numeric | null {
  const shares = market.floatShares(series, day, policy);
  const close = shares && market.close(series, day);
  if (!shares || !close) return null;
  const texts = cached(fmcTexts, shares, () => new Map());
  return cached(
    texts,
    close.units ?? close.price,
    () => market.fmc(series, day, policy, 'own-currency')?.toFixed(8) ?? null,
  );
}

function stretchesOf(market: Market, series: string, referenceDate: Day): ShareCountSpan[] {
  const history = market.history(series, referenceDate);
  const first = latest(history.listedOn, windowStart(monthOf(referenceDate)));
  if (first > referenceDate) return [];
  const changes = history.capitalDates().filter((date) => date > first && date <= referenceDate);
  const starts = unique([first, ...changes]).sort();
  return starts.map((day, i) => {
    const capital = history.capital(day);
    const next = starts[i + 1];
    const restated = market.splitFactor(series, day, referenceDate);
    return {
      reference: referenceDate,
      series,
      source: history.codeOn(day),
      first_day: day,
      last_day: next ? addDays(next, -1) : referenceDate,
      restated: restated.toFixed(12),
      floating: capital?.shares.times(capital.float).times(restated).toFixed(8) ?? null,
    };
  });
}

/** A forecast measures the part of each window up to `knownTo`. */
export function liquidityInputs(market: Market, reference: Month, knownTo = FAR_AHEAD): LiquidityInputs {
  const { calendar } = market;
  const referenceDate = calendar.lastBusinessDay(reference);
  const policy = servedPolicy(market, reference);
  const months = monthsBetween(addMonths(reference, 1 - WINDOW_MONTHS), reference).reverse();
  const adrDays = groupBy(market.daysWithRows(true, windowStart(reference), referenceDate), monthOf);
  const businessDays = calendar.businessDays(windowStart(reference), earliest(referenceDate, knownTo));
  const daysSoFar = groupBy(businessDays, monthOf);
  const counts = new Map<string, number[]>();
  /** A month that is not over is set against the same part of the FMC, so that its ratio is that of a whole one. */
  const fmcIn = (series: string, month: Month): Numeric | null => {
    const day = calendar.lastBusinessDay(month);
    if (month !== monthOf(knownTo)) return ownFmc(market, series, day, policy);
    const fmc = market.fmc(series, day, policy, 'own-currency');
    return (
      fmc
        ?.times(daysSoFar.get(month)?.length ?? 0)
        .div(calendar.businessDaysIn(month).length)
        .toFixed(8) ?? null
    );
  };

  const listed = market.listed(referenceDate);
  const listings = listed.map(({ series, type }): Listing => {
    const openDays = (month: Month): readonly Day[] =>
      type === 'adr' ? (adrDays.get(month) ?? []) : (daysSoFar.get(month) ?? []);
    const listedOn = latest(market.listedOn(series, referenceDate), windowStart(reference));
    const listedMonths = months.filter((month) => month >= monthOf(listedOn));
    return {
      reference: referenceDate,
      series,
      float_shares: market.floatShares(series, referenceDate, policy)?.toFixed(8) ?? null,
      market_days_3m: months.slice(0, 3).reduce((days, month) => days + openDays(month).length, 0),
      ahead: months.filter((month) => month > monthOf(knownTo)).length,
      fmc: listedMonths.map((month) => fmcIn(series, month)),
      open_days: cached(counts, `${type} ${listedOn}`, () =>
        listedMonths.map((month) => openDays(month).filter((day) => day >= listedOn).length),
      ),
    };
  });
  return {
    businessDays,
    windows: months.map((month, age) => ({ reference: referenceDate, month: firstDayOf(month), age })),
    stretches: listed.flatMap(({ series }) => stretchesOf(market, series, referenceDate)),
    listings,
  };
}
