// An official list as a basket.
import { notice, type Notice } from '../../notices/notice.js';
import { unique } from '../collections.js';
import type { Context } from '../context.js';
import { addDays, type Day } from '../dates.js';
import { dec, decOrNull, fixed, fixedOrNull, ratio, sum, type Decimal } from '../decimal.js';
import type { InputRows } from '../inputs.js';
import type { Market } from '../market/market.js';
import { maintain } from '../membership/maintenance.js';
import { refusal } from '../refusal.js';
import type { Coverage, Member, Snapshot } from '../results.js';
import { rulesOn } from '../rules/rulebook.js';
import type { ScheduledReview } from '../schedule.js';
import { followedBy } from './rulebooks.js';

type Row = InputRows['constituents'];

/** A close older than this prices no member, unless the series is suspended. */
const STALE_DAYS = 31;
/** A close this far from the list's own price is on another scale. Rounding and timing explain less. */
const OFF_SCALE = 0.03;
/** What a basket given by weights alone is taken to be worth, in pesos. */
const NOTIONAL = 1e12;

export function isPriced(market: Market, series: string, day: Day): boolean {
  const close = market.knows(series) && market.close(series, day);
  return Boolean(
    close && (close.date >= addDays(day, -STALE_DAYS) || market.history(series, day).suspensionOn(day)),
  );
}

/** What to say wherever these rows are read, if some were solved and not published. */
export const derivedLists = (rows: readonly Row[]): Notice[] =>
  unique(rows.filter(({ derived }) => derived).map(({ index }) => index)).map((index) =>
    notice('list-derived', { index }),
  );

function coverageOf(rows: readonly Row[], kept: readonly Row[]): Coverage {
  const byWeight = rows.every(({ weight }) => weight);
  const sizeOf = ({ weight, index_shares, price }: Row): Decimal | null =>
    byWeight ? decOrNull(weight) : index_shares && price ? dec(index_shares).times(price) : null;
  const missing = rows.filter((row) => !kept.includes(row)).map(({ series }) => series);
  const share = rows.every(sizeOf) ? ratio(sum(kept.map(sizeOf)), sum(rows.map(sizeOf))) : null;
  return { missing: missing.sort(), share: fixedOrNull(missing.length === 0 ? dec(1) : share) };
}

/** Each member's value at the close: from the list's counts where it gives them all, and else from its weights. */
function valuesOf(market: Market, rows: readonly Row[], day: Day, notes: Notice[]): Decimal[] {
  if (rows.every(({ index_shares }) => index_shares)) {
    return rows.map(({ series, index_shares, price }) => {
      const close = market.price(series, day) as Decimal;
      const scale = ratio(close, decOrNull(price));
      if (!price || !scale?.minus(1).abs().gt(OFF_SCALE)) return close.times(index_shares ?? 0);
      notes.push(notice('list-rescaled', { series }));
      return dec(price).times(index_shares ?? 0);
    });
  }
  if (rows.every(({ weight }) => weight)) return rows.map(({ weight }) => dec(weight ?? 0).times(NOTIONAL));
  throw refusal('refused.list', { dates: [day] });
}

export function listBasket(context: Context, index: string, scheduled: ScheduledReview): Snapshot {
  const { market } = context;
  const { review, kind, effectiveDate: day } = scheduled;
  const days = { from: day, to: addDays(market.calendar.shift(day, 1), -1) };
  const dated = market.rows('constituents', days, ['index', followedBy(index)]);
  const rows = dated.filter(({ date }) => date === dated.at(-1)?.date);
  const kept = rows.filter(({ series }) => isPriced(market, series, day));
  const coverage = coverageOf(rows, kept);
  const notes = derivedLists(rows);
  const values = valuesOf(market, kept, day, notes);
  const total = sum(values);

  // A fund's list may still show a series under its old code, or one that has just gone.
  const bySeries = new Map<string, Decimal>();
  kept.forEach(({ series }, i) => {
    const code = market.successor(market.codeOn(series, day), day) ?? series;
    if (values[i]?.gt(0)) bySeries.set(code, values[i].plus(bySeries.get(code) ?? 0));
  });
  const members = [...bySeries]
    .sort(([, a], [, b]) => b.cmp(a))
    .flatMap(([series, value]): Member[] => {
      const [weight, price] = [fixed(value.div(total)), market.price(series, day)];
      const uncapped = { weight, rawWeight: weight, afterSingleCaps: weight, cap: null, cappedBy: null };
      const uncounted = { shares: fixed(dec(0)), iwf: fixed(dec(0)), awf: null };
      return price
        ? [
            {
              series,
              indexShares: fixed(value.div(price)),
              basis: fixed(value),
              price: fixed(price),
              ...uncapped,
              ...uncounted,
            },
          ]
        : [];
    });
  const [previous] = context
    .baskets(index, addDays(day, -1), addDays(day, -1))
    .filter((one) => one.review < review);
  const outgoing = previous ? maintain(context, previous, day).members : new Set<string>();
  const { source, weighting } = rulesOn(context.rulebook(index), day);
  const about = { dates: [day], members: coverage.missing };
  const unpriced = coverage.share
    ? notice('list-partly-priced', { ...about, percent: dec(coverage.share).times(100).toFixed(1) })
    : notice('list-unpriced', about);
  return {
    index,
    review,
    kind,
    referenceDate: day,
    priceDate: day,
    proFormaDate: day,
    effectiveDate: day,
    calculated: members.length > 0,
    rules: { from: null, source, weighting, assumed: [], steps: [] },
    members,
    added: [...bySeries.keys()].filter((series) => !outgoing.has(series)).sort(),
    removed: [...outgoing].filter((series) => !bySeries.has(series)).sort(),
    candidates: [],
    coverage,
    decisions: [],
    notes,
    warnings: coverage.missing.length > 0 ? [unpriced] : [],
  };
}
