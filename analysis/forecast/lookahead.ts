// A context that works out, in memory, whatever a coming review needs and is not published.
import type { Published } from '../../ledger/reading/published.js';
import { cached } from '../../methodology/collections.js';
import type { Context } from '../../methodology/context.js';
import {
  addMonths,
  earliest,
  latest,
  LONG_AGO,
  monthOf,
  type Day,
  type Month,
} from '../../methodology/dates.js';
import type { SharesRow } from '../../methodology/inputs.js';
import type { MarketData } from '../../methodology/market/market-data.js';
import { Market } from '../../methodology/market/market.js';
import { liquidityInputs } from '../../methodology/measures/liquidity-inputs.js';
import { assembleMonthEnd } from '../../methodology/measures/month-end.js';
import { isLiquidityMeasure, type Measure } from '../../methodology/measures/names.js';
import { monthEndsOfLevels, monthEndsOfReviews, type Outline } from '../../methodology/month-end-needs.js';
import { listBasket } from '../../methodology/official/list-basket.js';
import { refusal } from '../../methodology/refusal.js';
import { followerOf, isFollower } from '../../methodology/official/rulebooks.js';
import { ListTimetable } from '../../methodology/official/timetable.js';
import type { Basket, MonthEnd, Snapshot } from '../../methodology/results.js';
import { workOutReview } from '../../methodology/review.js';
import {
  measuresOf,
  parentsOf,
  rulesOn,
  type Rulebook,
  type Rulebooks,
} from '../../methodology/rules/rulebook.js';
import type { ScheduledReview } from '../../methodology/schedule.js';
import { required } from '../../methodology/errors.js';
import type { Database } from '../../store/duckdb/database.js';
import { measureLiquidity } from '../../store/duckdb/liquidity.js';
import type { Entry } from '../../store/results.js';
import { withShares } from './known-market.js';

/** The shortest window has this many months. */
const SHORTEST_WINDOW = 3;

export class Lookahead implements Context {
  readonly market: Market;
  readonly timetable: ListTimetable;
  private readonly monthEnds = new Map<Month, MonthEnd>();
  private readonly reviews = new Map<string, Basket>();
  private readonly histories = new Map<string, Entry[]>();
  /** The first review of each index's history. */
  private readonly starts = new Map<string, Month>();

  constructor(
    private readonly published: Published,
    private readonly db: Database,
    readonly data: MarketData,
    private readonly rulebooks: Rulebooks,
    readonly asOf: Day,
    /** The last day on which each code traded. */
    readonly lastTrades: ReadonlyMap<string, Day>,
  ) {
    this.market = new Market(data);
    this.timetable = new ListTimetable(rulebooks, data);
  }

  /** The same day, with more rows of shares. */
  withShares(rows: readonly SharesRow[]): Lookahead {
    const { published, db, data, rulebooks, asOf, lastTrades } = this;
    return new Lookahead(published, db, withShares(data, rows), rulebooks, asOf, lastTrades);
  }

  /** A review on the data so far. The rules would drop every series without volumes, so most may not lack them. */
  workOut(index: string, review: ScheduledReview): ReturnType<typeof workOutReview> {
    const result = workOutReview(this, index, this.measurable(review), this.asOf);
    const members = this.withoutVolumes(result.snapshot, review);
    const current = result.snapshot.candidates.filter((one) => one.current);
    const judged = current.length > 0 ? current : result.snapshot.candidates;
    if (2 * judged.filter(({ series }) => members.includes(series)).length <= judged.length) return result;
    const code = review.kind === 'reweight' ? 'refused.reweight-volumes' : 'refused.volumes';
    throw refusal(code, { index, review: review.review, members });
  }

  /** The candidates whose liquidity the review needs and cannot measure, since some of their volumes are unknown. */
  withoutVolumes({ index, candidates }: Snapshot, review: ScheduledReview): string[] {
    const needed = this.measuresOf(index, review).filter(isLiquidityMeasure);
    const monthEnd = this.monthEnds.get(this.measurable(review).dataMonth);
    const rows = monthEnd?.series.filter(({ series }) => monthEnd.withoutVolume?.includes(series)) ?? [];
    const unmeasured = rows.filter((row) => needed.some((measure) => row[measure] === null));
    return candidates
      .map(({ series }) => series)
      .filter((code) => unmeasured.some(({ series }) => series === code));
  }

  measuresOf(index: string, { kind, effectiveDate }: ScheduledReview): Measure[] {
    const rules = rulesOn(this.rulebook(index), effectiveDate);
    return measuresOf(kind === 'reconstitution' ? rules : { ...rules, selection: [] });
  }

  /** Measures the month-ends of a coming review, of the unpublished ones before it, and of today's basket. */
  async prepare(index: string, coming: ScheduledReview, also: readonly Month[]): Promise<void> {
    const { market, asOf } = this;
    this.begin(index, coming);
    const last = latest(coming.review, monthOf(coming.priceDate));
    const reviewsOf = (id: string): ScheduledReview[] => {
      const start = this.startOf(id);
      return start ? this.timetable.between(id, start, last) : [];
    };
    const outline: Outline = {
      market,
      rulebook: (id) => this.rulebook(id),
      history: (id) =>
        reviewsOf(id).map(({ review, priceDate, effectiveDate }) => ({
          from: this.inForce(id).find(({ name }) => name === review)?.from ?? priceDate,
          to: effectiveDate,
        })),
    };
    const ofReviews = (id: string): Month[] => {
      const open = reviewsOf(id).filter(({ review }) => !this.isInForce(id, review));
      return [
        ...monthEndsOfReviews(
          outline,
          id,
          open.map((review) => this.measurable(review)),
        ),
        ...parentsOf(this.rulebook(id)).flatMap(ofReviews),
      ];
    };
    for (const month of [...ofReviews(index), ...monthEndsOfLevels(outline, index, asOf, asOf), ...also]) {
      if (this.monthEnds.has(month)) continue;
      const inputs = liquidityInputs(market, month, asOf);
      const measured = await measureLiquidity(this.db, [inputs], () => Promise.resolve());
      this.monthEnds.set(month, assembleMonthEnd(market, month, inputs, measured(month)));
    }
  }

  rulebook(index: string): Rulebook {
    return required(this.rulebooks.get(index), `rulebook ${index}`);
  }

  monthEnd(month: Month): MonthEnd {
    return required(this.monthEnds.get(month), `stated month-end of ${month}`);
  }

  /** A review whose windows have not all begun is measured on the latest months instead. */
  measurable(review: ScheduledReview): ScheduledReview {
    const month = monthOf(this.asOf);
    return review.dataMonth < addMonths(month, SHORTEST_WINDOW) ? review : { ...review, dataMonth: month };
  }

  /** Makes a history reach back far enough for a review, as `bmv run review` would. */
  private begin(index: string, { review, kind, priceDate, effectiveDate }: ScheduledReview): void {
    const listed = this.market.rows('constituents', { to: priceDate }, ['index', index]).length > 0;
    const own =
      kind === 'reconstitution' || listed ? review : this.timetable.lastReconstitution(index, review).review;
    const start = earliest(own, this.inForce(index)[0]?.name ?? own);
    this.starts.set(index, earliest(start, this.starts.get(index) ?? start));
    // Published reviews have their parents' behind them.
    const first = this.timetable.review(index, own);
    const { parent } = rulesOn(this.rulebook(index), effectiveDate).universe;
    const parents = parent && first ? this.timetable.between(parent, addMonths(own, -12), own) : [];
    const needed = this.inForce(index).length > 0 ? undefined : parents.at(-1);
    if (parent && needed) this.begin(parent, needed);
  }

  basket(index: string, review: Month): Basket | undefined {
    const start = this.startOf(index);
    const scheduled = start && review >= start ? this.timetable.review(index, review) : undefined;
    if (!scheduled) return undefined;
    return cached(this.reviews, `${index} ${review}`, () =>
      this.isInForce(index, review)
        ? this.published.review(index, review)
        : this.workOut(index, scheduled).snapshot,
    );
  }

  baskets(index: string, from: Day, to: Day): Basket[] {
    const start = this.startOf(index);
    const all = start
      ? this.timetable.between(index, start, monthOf(to)).filter((one) => one.effectiveDate <= to)
      : [];
    const first = Math.max(
      0,
      all.findLastIndex(({ effectiveDate }) => effectiveDate <= from),
    );
    return all.slice(first).flatMap(({ review }) => this.basket(index, review) ?? []);
  }

  /** The latest official list with prices on its day, if it has weights or counts. */
  officialBasket(index: string): Snapshot | undefined {
    const { market, timetable, asOf } = this;
    const list = timetable.between(followerOf(index), LONG_AGO, asOf).at(-1);
    const rows = list ? market.rows('constituents', { from: list.review, to: asOf }, ['index', index]) : [];
    const weighted = rows.length > 0 && rows.every(({ weight, index_shares }) => weight ?? index_shares);
    return list && weighted ? listBasket(this, followerOf(index), list) : undefined;
  }

  /** The published reviews that had taken effect before the day. */
  inForce(index: string): Entry[] {
    const { published, asOf } = this;
    return cached(this.histories, index, () =>
      !isFollower(index) && published.indices().includes(index)
        ? published.entries(index, 'reviews').filter(({ to }) => to < asOf)
        : [],
    );
  }

  private isInForce(index: string, review: Month): boolean {
    return this.inForce(index).some(({ name }) => name === review);
  }

  private startOf(index: string): Month | undefined {
    return this.starts.get(index) ?? this.inForce(index)[0]?.name;
  }
}
