// Entry between reviews, which CompMx allowed large IPOs until 2017 and FIBRAS new trusts until 2016 (Apéndice VI).
import { notice } from '../../notices/notice.js';
import type { Context } from '../context.js';
import { addMonths, monthNumber, monthOf, monthsAfter, type Day, type Month } from '../dates.js';
import { sum } from '../decimal.js';
import type { Market } from '../market/market.js';
import type { Basket, MemberChange } from '../results.js';
import type { Rules } from '../rules/rulebook.js';
import type { SelectionRecord } from '../selection/record.js';

const SEASONING_MONTHS = 3;

/** Whether its FMC at its first close was that share of the members' on the same day. */
function isLarge(
  market: Market,
  series: string,
  members: ReadonlySet<string>,
  share: number,
  today: Day,
): boolean {
  const first = market.history(series, today).firstClose();
  if (!first || first > today) return false;
  const fmcOf = (one: string) => market.fmc(one, first, market.policy(first));
  return fmcOf(series)?.gte(sum([...members].map(fmcOf)).times(share)) ?? false;
}

/** The recent listings that join at the open of `day`. */
export function newListingsOn(
  { market }: Context,
  { universe, maintenance, selection }: Rules,
  members: ReadonlySet<string>,
  basket: Basket,
  eve: Day,
  day: Day,
  selectionAt: (month: Month) => SelectionRecord,
): MemberChange[] {
  const { months, minimumShare, whileBelow = Infinity } = maintenance.newListings ?? {};
  if (months && (monthOf(eve) === monthOf(day) || !months.includes(monthNumber(eve)))) return [];
  // Listings older than this had their chance at the review.
  const since = `${addMonths(monthOf(basket.referenceDate), 1 - SEASONING_MONTHS)}-01`;
  let recent = market
    .listed(eve)
    .filter(({ series, type }) => !members.has(series) && (universe.types ?? ['equity']).includes(type))
    .map(({ series }) => ({ series, listedOn: market.listedOn(series, eve) }))
    .filter(({ listedOn }) => listedOn > since);

  if (months) {
    recent = recent.filter(
      ({ series }) => !minimumShare || isLarge(market, series, members, minimumShare, eve),
    );
    const ranked = new Set(
      selection.filter(({ rule }) => rule === 'best' || rule === 'top-up').map(({ id }) => id),
    );
    const entrants = recent.length > 0 ? selectionAt(monthOf(eve)).entrants : [];
    const eligible = entrants.filter(({ verdicts }) =>
      verdicts.every(({ step, pass }) => pass || ranked.has(step)),
    );
    recent = recent.filter(({ series }) => eligible.some((entrant) => entrant.series === series));
  } else {
    const firstLiveDay = eve === basket.effectiveDate;
    recent = recent.filter(({ series, listedOn }) => {
      const seasoned = monthsAfter(listedOn, SEASONING_MONTHS);
      return (
        seasoned <= day &&
        (seasoned > eve || firstLiveDay) &&
        market.fmc(series, eve, market.policy(day))?.gt(0)
      );
    });
  }
  return recent
    .filter(({ series }) => market.successor(series, day) === market.codeOn(series, day))
    .slice(0, Math.max(0, whileBelow - members.size))
    .map(({ series }) => ({ date: day, action: 'add', series, cause: notice('cause.new-listing') }));
}
