// The rules on rows in memory, with no files, DuckDB or store. It plans nothing: a test runs a parent before its children.
import { builtInRulebooks } from '../../../ledger/inputs/rulebooks.js';
import { cached } from '../../../methodology/collections.js';
import { earliest, firstDayOf, lastDayOf, latest } from '../../../methodology/dates.js';
import { PeriodEffects } from '../../../methodology/effects/of-levels.js';
import { leveragedEffects } from '../../../methodology/effects/of-leverage.js';
import { estimateEffects } from '../../../methodology/effects/of-review.js';
import { daysOfPeriod } from '../../../methodology/fund/days.js';
import { currencyPeriod, leveragedPeriod } from '../../../methodology/levels/formulas.js';
import { calculatePeriod } from '../../../methodology/levels/period.js';
import { inDollars, inPesos } from '../../../methodology/levels/start.js';
import { Market } from '../../../methodology/market/market.js';
import { calculateReview } from '../../../methodology/review.js';
import { parseWhatIf } from '../../../methodology/rules/parse.js';
import { resolveRulebook } from '../../../methodology/rules/resolve.js';
import { Timetable } from '../../../methodology/schedule.js';
import { calculateWatchlist } from '../../../methodology/watchlist.js';
import { worded } from '../../../notices/words.js';
import { referenceLiquidity } from './liquidity.js';
import { marketDataOf } from './market-data.js';
import { withShorthands } from './shorthands.js';
import { tablesOf } from './tables.js';

export * from './tables.js';

/** A user's own rulebook, from its text. */
export const rulebookOf = (text) =>
  resolveRulebook(parseWhatIf('rules.yaml', text, 'rules', builtInRulebooks()), builtInRulebooks());

class Calculations {
  #rulebooks = new Map(builtInRulebooks());
  #snapshots = new Map();
  #periods = new Map();
  #context;
  #lastDay;

  /** `tables` are lists of rows by name. */
  constructor(tables) {
    const data = marketDataOf(tables);
    const market = new Market(data);
    const monthEnds = new Map();
    let measure;
    this.#lastDay = latest(...[false, true].map((adr) => data.tradingDays(adr).at(-1) ?? ''));
    this.#context = {
      market,
      timetable: new Timetable(this.#rulebooks, data.calendar, data.tables.decisions),
      rulebook: (index) => this.#rulebooks.get(index),
      monthEnd: (month) =>
        cached(monthEnds, month, () => (measure ??= referenceLiquidity(market, tables.daily))(month)),
      basket: (index, month) => this.#reviewsOf(index).find(({ review }) => review === month),
      baskets: (index, from, to) => {
        const effective = this.#reviewsOf(index).filter(({ effectiveDate }) => effectiveDate <= to);
        return effective.slice(
          Math.max(
            0,
            effective.findLastIndex(({ effectiveDate }) => effectiveDate <= from),
          ),
        );
      },
    };
  }

  /** One review of each index in turn, after those that it has had. */
  runReview(month, indices) {
    for (const index of indices) {
      const scheduled = this.#context.timetable.review(index, month);
      this.#reviewsOf(index).push(calculateReview(this.#context, index, scheduled));
    }
  }

  /** Each index in turn, from its first reconstitution in these months to their last day with prices. */
  replay(from, to, indices) {
    const [context, end] = [this.#context, earliest(lastDayOf(to), this.#lastDay)];
    for (const index of indices) {
      const { formula } = context.rulebook(index);
      const periods = [];
      const carry = () => periods.at(-1)?.carry ?? null;
      if (formula?.kind === 'currency') periods.push(currencyPeriod(context, formula, firstDayOf(from), end));
      else if (formula)
        for (const { levels } of this.#periods.get(formula.underlying))
          periods.push(leveragedPeriod(context, index, formula, levels, carry()));
      else {
        const due = context.timetable.between(index, from, to).filter(({ priceDate }) => priceDate <= end);
        const first = due.find(({ kind }) => kind === 'reconstitution');
        for (const { review } of due) if (review >= first.review) this.runReview(review, [index]);
        const baskets = context.baskets(index, first.effectiveDate, end);
        for (const [i, basket] of baskets.entries())
          periods.push(calculatePeriod(context, basket, baskets[i + 1]?.effectiveDate ?? end, carry()));
      }
      this.#periods.set(index, periods);
    }
  }

  /** Replays a rulebook, given as its text. */
  replayRules(text, from, to) {
    const rulebook = rulebookOf(text);
    this.#rulebooks.set(rulebook.id, rulebook);
    this.replay(from, to, [rulebook.id]);
  }

  reviews(index) {
    return this.#reviewsOf(index).map(({ review }) => this.review(index, review));
  }

  review(index, month) {
    return worded(this.#context.basket(index, month));
  }

  periods(index) {
    return this.#periods.get(index).map((period) => worded(period));
  }

  levels(index, currency = 'MXN') {
    return this.periods(index).flatMap(currency === 'MXN' ? inPesos : inDollars);
  }

  /** Those on an index's levels, with its reviews' among them. */
  effects(index) {
    const context = this.#context;
    const { formula } = context.rulebook(index);
    if (formula) {
      const { underlying, factor } = formula;
      return leveragedEffects(this.effects(underlying), factor, () => this.levels(underlying));
    }
    const [reviews, periods] = [this.#reviewsOf(index), this.#periods.get(index)];
    return periods.flatMap((_, i) => {
      const [until, carry] = [reviews[i + 1]?.effectiveDate ?? this.#lastDay, periods[i - 1]?.carry ?? null];
      const watch = new PeriodEffects(context, reviews[i], until, carry);
      const period = calculatePeriod(context, reviews[i], until, carry, watch.log);
      return [...estimateEffects(context, reviews[i]), ...watch.effectsOf(period)];
    });
  }

  monthEnd(month) {
    return worded(this.#context.monthEnd(month));
  }

  watchlist(index, month) {
    return worded(calculateWatchlist(this.#context, index, month));
  }

  /** The holdings at a day's close. A period that ends on that day must give it the same level. */
  closing(index, day) {
    const periods = this.#periods.get(index);
    const at = periods.findIndex(({ levels }) => levels.some(({ date }) => date === day));
    let session;
    const inspection = { days: new Set([day]), report: (found) => (session = found) };
    const { levels } = calculatePeriod(
      this.#context,
      this.#reviewsOf(index)[at],
      day,
      periods[at - 1]?.carry ?? null,
      inspection,
    );
    if (levels.at(-1).pr !== periods[at].levels.find(({ date }) => date === day).pr)
      throw new Error(`The level of ${index} on ${day} depends on later days.`);
    return session.closing;
  }

  /** An index's days as a fund lives them, and the context for asking about what it no longer has. */
  fundDays(index) {
    const periods = this.#periods.get(index);
    const days = [];
    for (const [i, { levels }] of periods.entries()) {
      const [basket, carry] = [this.#reviewsOf(index)[i], periods[i - 1]?.carry ?? null];
      days.push(...daysOfPeriod(this.#context, basket, levels.at(-1).date, carry, days.at(-1)?.date).days);
    }
    return { days: days.slice(1), context: this.#context };
  }

  #reviewsOf(index) {
    return cached(this.#snapshots, index, () => []);
  }
}

export class RowsMarket extends withShorthands(Calculations) {}

/** `tablesOf` describes the argument. */
export const marketOf = (description) => new RowsMarket(tablesOf(description));
