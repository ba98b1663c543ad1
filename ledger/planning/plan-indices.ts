// How far back and forward each index runs. An index has one unbroken history, so a run covers what is
// asked for together with what is already published; unchanged results cost only a check of their hashes.
import {
  addMonths,
  type Day,
  earliest,
  firstDayOf,
  lastDayOf,
  latest,
  type Month,
  monthOf,
  monthsBetween,
} from '../../methodology/dates.js';
import { Refusal, UsageError } from '../../methodology/errors.js';
import { officialList } from '../../methodology/membership/records.js';
import { OFFICIAL } from '../../methodology/results.js';
import { parentsOf, rulesOn, sourcesOf, underlyingOf } from '../../methodology/rules/rulebook.js';
import type { ScheduledReview } from '../../methodology/schedule.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import type { Entry, LedgerKind } from '../../store/results.js';
import type { JobInputs } from '../inputs/job-inputs.js';
import { TracedContext } from '../inputs/traced-context.js';
import { shortfallOf } from './first-review.js';
import { MOST_MONTHS_IN_FULL } from './plan-month-ends.js';
import type { CalculationRequest, IndexPlan } from './plan.js';

/** What is wanted of an index, by the request or by an index that draws on it. */
interface Reach {
  /** The earliest review it must have, if any. */
  start?: Month;
  /** Reviews priced by this day and named by this month are due. */
  through: Day;
  lastReview: Month;
}

class Planner {
  /** The indices that a replay cannot begin, each with the reason. */
  readonly unstarted = new Map<string, string>();
  private readonly restart: boolean;
  private readonly lastDay: Day;
  private readonly reaches = new Map<string, Reach>();
  private readonly plans = new Map<string, IndexPlan>();

  constructor(
    private readonly inputs: JobInputs,
    private readonly request: CalculationRequest,
    private readonly notes: string[],
  ) {
    // A backtest covers the range it is given, whatever ran before under its name.
    const anew = inputs.job.scope !== OFFICIAL && !request.carriedOn;
    this.restart = request.kind === 'replay' && (request.restart === true || anew);
    this.lastDay = lastLoadedDay(inputs.loaded.manifest) ?? '';
  }

  /** Records what the request wants of an index. False if it wants nothing. */
  ask(index: string, named: boolean): boolean {
    const { request } = this;
    if (request.kind !== 'review') {
      const through =
        request.kind === 'close'
          ? request.date
          : lastDayOf(request.kind === 'replay' ? request.to : request.month);
      this.extend(index, {
        through,
        lastReview: addMonths(monthOf(through), request.kind === 'replay' ? 0 : 1),
      });
      return true;
    }
    const review = this.inputs.timetable.named(index, request.review);
    if (!review && named)
      throw new UsageError(
        `${index} has no review in ${request.review}. "bmv calendar ${index} ${request.review.slice(0, 4)}" lists them.`,
      );
    if (!review) return false;
    if (review.priceDate > this.lastDay) {
      const reason = `The ${index} review of ${review.review} is priced on ${review.priceDate}, but the data ends on ${this.lastDay}.`;
      if (named) throw new Refusal(reason);
      this.notes.push(reason);
      return false;
    }
    this.extend(index, {
      start: this.startFor(index, review),
      through: review.priceDate,
      lastReview: review.review,
    });
    return true;
  }

  /** Passes an index's reach, with what it has published, on to those it draws on. */
  askSources(index: string): void {
    const reach = this.reaches.get(index);
    if (!reach) return;
    const [reviews, levels, watchlists] = (['reviews', 'levels', 'watchlists'] as const).map((kind) =>
      this.published(index, kind).at(-1),
    );
    const through = latest(
      reviews?.from ?? '',
      levels?.to ?? '',
      (this.request.kind !== 'close' && watchlists?.to) || '',
    );
    const { start, ...forward } = this.extend(index, {
      through,
      lastReview: latest(reviews?.name ?? '', monthOf(through)),
    });
    const first = start ? this.inputs.timetable.review(index, start) : undefined;
    const parent = first && this.parentAt(index, first);
    for (const source of sourcesOf(this.inputs.rulebook(index))) {
      const needed =
        first && source === parent
          ? this.inputs.timetable.between(source, addMonths(first.review, -12), first.review).at(-1)
          : undefined;
      this.extend(source, { ...forward, start: needed && this.startFor(source, needed) });
    }
  }

  plan(index: string): IndexPlan | undefined {
    const reach = this.reaches.get(index);
    if (!reach) return undefined;
    const rulebook = this.inputs.rulebook(index);
    const planned = (id: string | undefined): id is string => id !== undefined && this.plans.has(id);
    const underlying = underlyingOf(rulebook);
    const steps = !rulebook.formula
      ? this.basketSteps(index, reach)
      : { levels: underlying ? this.plans.get(underlying)?.levels : this.currencyDays(index, reach) };
    if (!Object.values(steps).some(Boolean) || (rulebook.formula && this.request.kind === 'month-end'))
      return undefined;
    const parents = parentsOf(rulebook).filter((id) => planned(id) && this.plans.get(id)?.reviews);
    const plan = {
      index,
      parents,
      ...(planned(underlying) && { underlying }),
      ...steps,
      ...(this.restart && { restart: true }),
    };
    this.plans.set(index, plan);
    return plan;
  }

  private extend(index: string, wanted: Reach): Reach {
    const { start, through, lastReview } = this.reaches.get(index) ?? wanted;
    const reach = {
      start: start && wanted.start ? earliest(start, wanted.start) : (start ?? wanted.start),
      through: latest(through, wanted.through),
      lastReview: latest(lastReview, wanted.lastReview),
    };
    this.reaches.set(index, reach);
    return reach;
  }

  private published(index: string, kind: LedgerKind): readonly Entry[] {
    return this.restart ? [] : this.inputs.entries(index, kind);
  }

  private keepsStart(index: string, kind: LedgerKind): boolean {
    const { request } = this;
    return request.kind === 'replay' && request.keepStart === true && this.published(index, kind).length > 0;
  }

  private parentAt(index: string, review: ScheduledReview): string | undefined {
    return review.kind === 'reconstitution'
      ? rulesOn(this.inputs.rulebook(index), review.effectiveDate).universe.parent
      : undefined;
  }

  private hasOfficialList(index: string, day: Day): boolean {
    return officialList(new TracedContext(this.inputs), index, day) !== undefined;
  }

  /** A reweight needs members: from an earlier review, the official list, or the reconstitution before it. */
  private startFor(index: string, review: ScheduledReview): Month {
    const [first] = this.published(index, 'reviews');
    const hasMembers =
      (first && first.name <= review.review) || this.hasOfficialList(index, review.priceDate);
    return review.kind === 'reconstitution' || hasMembers
      ? review.review
      : this.inputs.timetable.lastReconstitution(index, review.review).review;
  }

  /** Why an index's history cannot begin with this reconstitution; undefined if it can. */
  private obstacleTo(index: string, review: ScheduledReview): string | undefined {
    const rules = rulesOn(this.inputs.rulebook(index), review.effectiveDate);
    const { parent } = rules.universe;
    const parentStart = parent && this.plans.get(parent)?.reviews?.from;
    const parentReady =
      !parent ||
      (parentStart && parentStart <= review.review) ||
      this.hasOfficialList(parent, review.priceDate);
    if (!parentReady) return `${parent} has no members yet at its review of ${review.review}`;
    return shortfallOf(this.inputs.loaded.data, rules, review);
  }

  /** The first reconstitution of a replay that can be calculated. */
  private firstInRange(
    index: string,
    from: Month,
    due: (review: ScheduledReview) => boolean,
    to: Month,
  ): Month | undefined {
    let obstacle: string | undefined;
    const first = this.inputs.timetable
      .between(index, from, to)
      .filter((review) => review.kind === 'reconstitution' && due(review))
      .find((review) => {
        const own = this.obstacleTo(index, review);
        obstacle = own ?? obstacle;
        return !own;
      });
    if (this.published(index, 'reviews').length > 0 || (first && !obstacle)) return first?.review;
    if (first) this.notes.push(`${index} starts in ${first.review}: ${obstacle}.`);
    else this.unstarted.set(index, obstacle ?? 'it has no reconstitution in the loaded part of this range');
    return first?.review;
  }

  private basketSteps(index: string, reach: Reach): Pick<IndexPlan, 'reviews' | 'levels' | 'watchlists'> {
    const { request, inputs } = this;
    const through = earliest(reach.through, this.lastDay);
    const due = ({ priceDate }: ScheduledReview): boolean => priceDate <= through;
    const inRange =
      request.kind === 'replay' && !this.keepsStart(index, 'reviews')
        ? this.firstInRange(index, request.from, due, reach.lastReview)
        : undefined;
    const [start] = [reach.start, inRange, this.published(index, 'reviews')[0]?.name].filter(Boolean).sort();
    const reviews = start ? inputs.timetable.between(index, start, reach.lastReview).filter(due) : [];
    const [first, last] = [reviews[0], reviews.at(-1)];

    const wantsLevels = request.kind === 'replay' || request.kind === 'close';
    const levelsTo = wantsLevels ? through : this.published(index, 'levels').at(-1)?.to;
    const dueFrom =
      request.kind === 'month-end'
        ? request.month
        : request.kind === 'replay' && first
          ? monthOf(first.effectiveDate)
          : undefined;
    const watchedTo =
      request.kind === 'month-end' ? request.month : inputs.loaded.data.calendar.lastWholeMonth(through);
    const backtest =
      dueFrom &&
      (monthsBetween(dueFrom, watchedTo).length > MOST_MONTHS_IN_FULL || inputs.job.scope !== OFFICIAL);
    const watchedFrom = backtest && dueFrom <= watchedTo ? watchedTo : dueFrom;
    return {
      reviews: first && last && { from: first.review, to: last.review },
      levels:
        first && levelsTo && first.effectiveDate <= levelsTo
          ? { from: first.effectiveDate, to: levelsTo }
          : undefined,
      watchlists: watchedFrom && watchedFrom <= watchedTo ? { from: watchedFrom, to: watchedTo } : undefined,
    };
  }

  private currencyDays(index: string, { through }: Reach): IndexPlan['levels'] {
    const { fx } = this.inputs.loaded.data.tables;
    const asked =
      this.request.kind === 'replay' && !this.keepsStart(index, 'levels')
        ? latest(firstDayOf(this.request.from), fx[0]?.date ?? '')
        : undefined;
    const [from] = [asked, this.published(index, 'levels')[0]?.from].filter(Boolean).sort();
    const to = earliest(through, fx.at(-1)?.date ?? '');
    return from && from <= to ? { from, to } : undefined;
  }
}

/** `ordered` holds the chosen indices and their sources, sources first. A run that is `withdrawing` results has work without these. */
export function planIndices(
  inputs: JobInputs,
  request: CalculationRequest,
  ordered: readonly string[],
  chosen: { ids: readonly string[]; named: boolean; withdrawing: readonly string[] },
  notes: string[],
): IndexPlan[] {
  const planner = new Planner(inputs, request, notes);
  const { scope, rules } = inputs.job;
  // Beside a what-if, the built-in index runs only where it has the same review.
  const named = chosen.ids.filter((index) => chosen.named && (!rules || index === scope));
  const asked = chosen.ids.filter((index) => planner.ask(index, named.includes(index)));
  for (const index of ordered.toReversed()) planner.askSources(index);
  const plans = ordered.flatMap((index) => planner.plan(index) ?? []);
  const unstarted = [...planner.unstarted].map(([index, why]) => `${index} does not start: ${why}.`);
  notes.push(...unstarted);
  const busy = [...plans.map(({ index }) => index), ...chosen.withdrawing];
  const lost = named.filter((index) => !busy.includes(index));
  if (request.kind === 'replay' && plans.length > 0 && lost.length > 0)
    throw new Refusal([`There is nothing to calculate for ${lost.join(', ')}.`, ...unstarted].join('\n'));
  if (busy.length > 0 || request.kind === 'month-end') return plans;
  if (request.kind === 'review' && asked.length === 0 && notes.length === 0)
    throw new UsageError(`No index has a review in ${request.review}.`);
  const end = lastLoadedDay(inputs.loaded.manifest);
  throw new Refusal(
    ['There is nothing to calculate.', ...notes.slice(0, 5), `The data ends on ${end}.`].join('\n'),
  );
}

/** Reviews alone, for as far as they can be calculated. */
export function planCalls(
  inputs: JobInputs,
  request: CalculationRequest,
  ordered: readonly string[],
  ids: readonly string[],
  notes: string[],
): IndexPlan[] {
  const planner = new Planner(inputs, request, notes);
  for (const index of ids) planner.ask(index, false);
  for (const index of ordered.toReversed()) planner.askSources(index);
  const plans = ordered.flatMap((index) => planner.plan(index) ?? []);
  notes.push(...[...planner.unstarted].map(([index, why]) => `No review of ${index} is called: ${why}.`));
  return plans
    .filter(({ reviews }) => reviews)
    .map((plan) => ({ ...plan, levels: undefined, watchlists: undefined }));
}
