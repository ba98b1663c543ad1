// Floating shares from a fund's holdings, for members that the shares table lacks.
import { addDays, monthOf, type Day } from '../../methodology/dates.js';
import { dec, present, sum, type Decimal } from '../../methodology/decimal.js';
import type { SharesRow } from '../../methodology/inputs.js';
import { windowStart } from '../../methodology/measures/liquidity-inputs.js';
import type { Member } from '../../methodology/results.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import { notice, type Notice } from '../../notices/notice.js';
import type { Lookahead } from './lookahead.js';

/** Holdings give proportions only. With no member's count to go by, the basket is taken to float this many pesos. */
const ASSUMED_VALUE = 3e12;
/** The counts are carried back over the longest window of any review that is still to come. */
const MONTHS_BACK = 24;

export interface HeldShares {
  list: Day;
  series: string[];
  rows: SharesRow[];
  notices: Notice[];
}

/** Undefined if every member has a count, or if weights say nothing of floats. */
export function sharesFromHoldings(context: Lookahead, index: string): HeldShares | undefined {
  const { market, asOf } = context;
  const rules = rulesOn(context.rulebook(index), asOf);
  const basket = rules.weighting === 'fmc' ? context.officialBasket(index) : undefined;
  if (!basket) return undefined;
  const { members, effectiveDate: list, coverage } = basket;
  const uncounted = members.filter(({ series }) => !market.capital(series, asOf));
  if (uncounted.length === 0) return undefined;

  const policy = market.policy(list);
  const scales = present(
    members.map(({ series, indexShares }) => market.floatShares(series, list, policy)?.div(indexShares)),
  ).sort((a, b) => a.cmp(b));
  // The middle one, since a capped member's holding is out of proportion.
  const measured = scales[Math.floor((scales.length - 1) / 2)];
  const assumed = dec(coverage?.share ?? 1).times(ASSUMED_VALUE);
  const scale = measured ?? assumed.div(sum(members.map(({ basis }) => dec(basis))));
  const row = (series: string, date: Day, shares: Decimal): SharesRow => ({
    date,
    series: market.codeOn(series, date, list),
    shares: shares.toFixed(6),
    float: '1',
    announced: null,
  });
  const first = addDays(windowStart(monthOf(list), MONTHS_BACK), -1);
  const rowsOf = ({ series, indexShares }: Member): SharesRow[] => {
    const shares = scale.times(indexShares);
    return [
      row(series, first, shares.div(market.splitFactor(series, first, list))),
      row(series, list, shares),
    ];
  };
  const series = uncounted.map((member) => member.series).sort();
  const whose = measured ? notice('forecast.some-held', { members: series }) : notice('forecast.all-held');
  return {
    list,
    series,
    rows: uncounted.flatMap(rowsOf),
    notices: [notice('forecast.held-shares', { dates: [list], whose })],
  };
}
