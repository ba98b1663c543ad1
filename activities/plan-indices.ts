// How far back and forward each index runs. An index has one unbroken history, so a run covers what is
// asked for together with what is already published; unchanged results cost only a check of their hashes.
import {
  addMonths,
  earliest,
  firstDayOf,
  lastDayOf,
  latest,
  monthOf,
  type Day,
  type Month,
} from '../methodology/dates.js';
import { Refusal, UsageError } from '../methodology/errors.js';
import { officialList } from '../methodology/membership/records.js';
import { OFFICIAL } from '../methodology/results.js';
import { parentsOf, rulesOn, underlyingOf } from '../methodology/rules/rulebook.js';
import type { ScheduledReview } from '../methodology/schedule.js';
import { lastLoadedDay } from '../store/data.js';
import type { Entry, LedgerKind } from '../store/results.js';
import type { CalculationRequest, IndexPlan } from './contract.js';
import { sourcesOf } from './requirements.js';
import { Reading, type Workspace } from './workspace.js';

/** What is wanted of an index, by the request or by an index that draws on it. */
interface Reach {
  /** The earliest review it must have, if any. */
  start?: Month;
  /** Reviews priced by this day and named by this month are due. */
  through: Day;
  lastReview: Month;
}

class Planner {
  private readonly restart: boolean;
  private readonly lastDay: Day;
  private readonly reaches = new Map<string, Reach>();
  private readonly plans = new Map<string, IndexPlan>();

  constructor(
    private readonly workspace: Workspace,
    private readonly request: CalculationRequest,
    private readonly notes: string[],
  ) {
    // A backtest covers the range it is given, whatever ran before under its name.
    this.restart =
      request.kind === 'replay' && (request.restart === true || workspace.job.scope !== OFFICIAL);
    this.lastDay = lastLoadedDay(workspace.loaded.manifest) ?? '';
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
    const review = this.workspace.timetable.named(index, request.review);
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
    const first = start ? this.workspace.timetable.review(index, start) : undefined;
    const parent = first && this.parentAt(index, first);
    for (const source of sourcesOf(this.workspace.rulebook(index))) {
      const needed =
        first && source === parent
          ? this.workspace.timetable.between(source, addMonths(first.review, -12), first.review).at(-1)
          : undefined;
      this.extend(source, { ...forward, start: needed && this.startFor(source, needed) });
    }
  }

  plan(index: string): IndexPlan | undefined {
    const reach = this.reaches.get(index);
    if (!reach) return undefined;
    const rulebook = this.workspace.rulebook(index);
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
    return this.restart ? [] : this.workspace.entries(index, kind);
  }

  private parentAt(index: string, review: ScheduledReview): string | undefined {
    return review.kind === 'reconstitution'
      ? rulesOn(this.workspace.rulebook(index), review.effectiveDate).universe.parent
      : undefined;
  }

  private hasOfficialList(index: string, day: Day): boolean {
    return officialList(new Reading(this.workspace), index, day) !== undefined;
  }

  /** A reweight needs members: from an earlier review, the official list, or the reconstitution before it. */
  private startFor(index: string, review: ScheduledReview): Month {
    const [first] = this.published(index, 'reviews');
    const hasMembers =
      (first && first.name <= review.review) || this.hasOfficialList(index, review.priceDate);
    return review.kind === 'reconstitution' || hasMembers
      ? review.review
      : this.workspace.timetable.lastReconstitution(index, review.review).review;
  }

  /** The first reconstitution of a replay at which the index's parent has members. */
  private firstInRange(
    index: string,
    from: Month,
    due: (review: ScheduledReview) => boolean,
    to: Month,
  ): Month | undefined {
    const reconstitutions = this.workspace.timetable
      .between(index, from, to)
      .filter((review) => review.kind === 'reconstitution' && due(review));
    const first = reconstitutions.find((review) => {
      const parent = this.parentAt(index, review);
      const parentStart = parent && this.plans.get(parent)?.reviews?.from;
      return (
        !parent ||
        (parentStart && parentStart <= review.review) ||
        this.hasOfficialList(parent, review.priceDate)
      );
    });
    const [natural] = reconstitutions;
    if (this.published(index, 'reviews').length > 0 || (first && first === natural)) return first?.review;
    const waits =
      natural && `${this.parentAt(index, natural)} has no members yet at its review of ${natural.review}`;
    this.notes.push(
      first
        ? `${index} starts in ${first.review}: ${waits}.`
        : `${index} does not start: ${waits ?? 'it has no reconstitution in the loaded part of this range'}.`,
    );
    return first?.review;
  }

  private basketSteps(index: string, reach: Reach): Pick<IndexPlan, 'reviews' | 'levels' | 'watchlists'> {
    const { request, workspace } = this;
    const through = earliest(reach.through, this.lastDay);
    const due = ({ priceDate }: ScheduledReview): boolean => priceDate <= through;
    const inRange =
      request.kind === 'replay' ? this.firstInRange(index, request.from, due, reach.lastReview) : undefined;
    const [start] = [reach.start, inRange, this.published(index, 'reviews')[0]?.name].filter(Boolean).sort();
    const reviews = start ? workspace.timetable.between(index, start, reach.lastReview).filter(due) : [];
    const [first, last] = [reviews[0], reviews.at(-1)];

    const wantsLevels = request.kind === 'replay' || request.kind === 'close';
    const levelsTo = wantsLevels ? through : this.published(index, 'levels').at(-1)?.to;
    const watchedFrom =
      request.kind === 'month-end'
        ? request.month
        : request.kind === 'replay' && first
          ? monthOf(first.effectiveDate)
          : undefined;
    const watchedTo =
      request.kind === 'month-end' ? request.month : workspace.loaded.data.calendar.lastWholeMonth(through);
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
    const { fx } = this.workspace.loaded.data.tables;
    const asked =
      this.request.kind === 'replay' ? latest(firstDayOf(this.request.from), fx[0]?.date ?? '') : undefined;
    const [from] = [asked, this.published(index, 'levels')[0]?.from].filter(Boolean).sort();
    const to = earliest(through, fx.at(-1)?.date ?? '');
    return from && from <= to ? { from, to } : undefined;
  }
}

/** `ordered` holds the chosen indices and their sources, sources first. */
export function planIndices(
  workspace: Workspace,
  request: CalculationRequest,
  ordered: readonly string[],
  chosen: { ids: readonly string[]; named: boolean },
  notes: string[],
): IndexPlan[] {
  const planner = new Planner(workspace, request, notes);
  const { scope, rules } = workspace.job;
  // Beside a what-if, the built-in index runs only where it has the same review.
  const asked = chosen.ids.filter((index) => planner.ask(index, chosen.named && (!rules || index === scope)));
  for (const index of ordered.toReversed()) planner.askSources(index);
  const plans = ordered.flatMap((index) => planner.plan(index) ?? []);
  if (plans.length > 0 || request.kind === 'month-end') return plans;
  if (request.kind === 'review' && asked.length === 0 && notes.length === 0)
    throw new UsageError(`No index has a review in ${request.review}.`);
  const end = lastLoadedDay(workspace.loaded.manifest);
  throw new Refusal(
    ['There is nothing to calculate.', ...notes.slice(0, 5), `The data ends on ${end}.`].join('\n'),
  );
}
