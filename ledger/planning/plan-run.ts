// Turns a request into the steps it takes: which indices, in what order, over which reviews and days.
import { listSeries, unique } from '../../methodology/collections.js';
import { type Day, firstDayOf, lastDayOf } from '../../methodology/dates.js';
import { Refusal, UsageError } from '../../methodology/errors.js';
import { windowStart } from '../../methodology/measures/liquidity-inputs.js';
import { requireWindow } from '../../methodology/measures/month-end.js';
import { FOLLOWED, OFFICIAL } from '../../methodology/results.js';
import { sourcesOf } from '../../methodology/rules/rulebook.js';
import { didYouMean } from '../../notices/suggest.js';
import { dataVersion } from '../../store/data/versions.js';
import { indexLedger, publishedIndices, publishedScopes } from '../../store/results.js';
import type { Store } from '../../store/store.js';
import { ifSound } from '../../store/upkeep/lost.js';
import { JobInputs, whatIfOf } from '../inputs/job-inputs.js';
import { loadMarket } from '../inputs/market-data.js';
import { builtInRulebooks, checkIndexIds } from '../inputs/rulebooks.js';
import type { Job } from '../job.js';
import { partsOf, publishedIds, scopeOf } from './choice.js';
import { followedIndices, planFollower } from './plan-followers.js';
import { planCalls, planIndices } from './plan-indices.js';
import { planMonthEnds } from './plan-month-ends.js';
import { hasLostInputs, planWithdrawal, withWithdrawals } from './plan-withdrawals.js';
import type { CalculationRequest, Plan } from './plan.js';
import { inputsOf, isLoaded } from './requirements.js';
import { indicesOf } from './steps.js';

async function jobFor(store: Store, request: CalculationRequest, notes: string[]): Promise<Job> {
  const { version, tables } = dataVersion(store);
  const own = (await whatIfOf(store, request.rules))?.id ?? OFFICIAL;
  const scope = request.followOfficial ? FOLLOWED : own;
  const estimated = (index: string): boolean =>
    indexLedger(store, scope, index, 'reviews').latest()?.estimateBursatilidad ?? false;
  // Scheduled runs carry on the way the history was built.
  const continued =
    (request.kind === 'close' || request.kind === 'month-end' || request.carriedOn === true) &&
    !tables.bursatilidad &&
    publishedIndices(store, scope).some(estimated);
  if (request.estimateBursatilidad && tables.bursatilidad)
    notes.push('The bursatilidad table is loaded, so it is used instead of the estimate.');
  const estimate = (request.estimateBursatilidad ?? false) || continued;
  return {
    dataVersion: version,
    scope,
    rules: request.rules,
    strict: request.strict,
    suspectAbove: request.suspectAbove,
    unattended: request.unattended,
    ...(request.kind === 'replay' && request.rules && !request.carriedOn && { backtest: true }),
    ...(estimate && !tables.bursatilidad && { estimateBursatilidad: true }),
  };
}

/** The days a request is about. */
function spanOf(request: CalculationRequest): { from: Day; to: Day } {
  if (request.kind === 'close') return { from: request.date, to: request.date };
  const [from, to] =
    request.kind === 'replay'
      ? [request.from, request.to]
      : request.kind === 'review'
        ? [request.review, request.review]
        : [request.month, request.month];
  if (from > to) throw new UsageError(`--from ${from} comes after --to ${to}.`);
  return { from: firstDayOf(from), to: lastDayOf(to) };
}

/** A month-end or close that is asked for by name must have its data. */
function requireData({ loaded }: JobInputs, request: CalculationRequest): void {
  const { calendar } = loaded.data;
  const loadedDays = new Set(loaded.data.tradingDays(false));
  if (request.kind === 'month-end') {
    const { month } = request;
    const missingDays = calendar
      .businessDays(windowStart(month), lastDayOf(month))
      .filter((day) => !loadedDays.has(day));
    requireWindow({ month, missingDays, missingAdrMonths: [] }, 6);
  }
  const day = request.kind === 'close' ? calendar.onOrBefore(request.date) : undefined;
  if (day && !loadedDays.has(day)) throw new Refusal(`There are no daily or trades rows for ${day}.`);
}

/** The indices asked for, or those that the request implies. */
function chosenIndices(inputs: JobInputs, request: CalculationRequest): { ids: string[]; named: boolean } {
  const { store, job, rulebooks } = inputs;
  const asked = checkIndexIds(request.indices ?? [], rulebooks.keys());
  if (job.rules)
    return {
      ids: unique([job.scope, inputs.rulebook(job.scope).extends ?? [], asked].flat()),
      named: true,
    };
  if (asked.length > 0) return { ids: asked, named: true };
  if (request.kind !== 'close') return { ids: [...builtInRulebooks().keys()], named: false };
  const ids = publishedIndices(store, job.scope).filter(
    (id) =>
      rulebooks.has(id) &&
      (['reviews', 'levels'] as const).some((kind) => inputs.entries(id, kind).length > 0),
  );
  if (ids.length > 0) return { ids, named: false };
  const others = publishedIds(store).filter((id) => scopeOf(id) !== OFFICIAL);
  throw new Refusal(
    others.length > 0
      ? `A close continues the built-in indices, and none is published. Name what is, with --index or in the schedule's indices: ${listSeries(others)}.`
      : 'A close continues the published indices, and there are none yet. Run "bmv replay" first.',
  );
}

/** With their sources, which come first. */
function withSources(inputs: JobInputs, ids: readonly string[]): string[] {
  const closure = (id: string): string[] => [...sourcesOf(inputs.rulebook(id)).flatMap(closure), id];
  const all = new Set(ids.flatMap(closure));
  return [...inputs.rulebooks.keys()].filter((id) => all.has(id));
}

function lacking({ rulebooks, loaded }: JobInputs, request: CalculationRequest, index: string): string[] {
  const { from, to } = spanOf(request);
  return inputsOf(rulebooks, index, from, to).filter(
    (input) => !isLoaded(input, loaded.manifest, loaded.data.tables.securities),
  );
}

/** Beside the official baskets go our own calls of each review, where their inputs are loaded. */
function planFollowing(inputs: JobInputs, request: CalculationRequest, notes: string[]): Plan {
  const followed = followedIndices(inputs, request);
  requireData(inputs, request);
  const followers = followed.map((index) => planFollower(inputs, index, request, spanOf(request)));
  const ids = followed.filter((index) => lacking(inputs, request, index).length === 0);
  const calls = planCalls(inputs, request, withSources(inputs, ids), ids, notes);
  const monthEnds = planMonthEnds(inputs, request, calls);
  return { job: inputs.job, monthEnds, indices: [...followers, ...calls], skipped: [], notes };
}

async function planScope(store: Store, request: CalculationRequest): Promise<Plan> {
  const notes: string[] = [];
  const inputs = await JobInputs.open(store, await jobFor(store, request, notes));
  const { manifest, data } = inputs.loaded;
  if (request.followOfficial) return planFollowing(inputs, request, notes);
  const { ids, named } = chosenIndices(inputs, request);
  requireData(inputs, request);
  for (const index of unique(data.tables.decisions.map((decision) => decision.index))) {
    if (inputs.rulebooks.has(index) || publishedScopes(store).includes(index)) continue;
    notes.push(
      `The decisions for "${index}" are not used: no index has that id.${didYouMean(index, inputs.rulebooks.keys())}`,
    );
  }

  const skipped = ids
    .map((index) => ({ index, needs: lacking(inputs, request, index) }))
    .filter(({ needs }) => needs.length > 0);
  const withdrawn = skipped.filter((one) => hasLostInputs(inputs, one)).map(({ index }) => index);
  if (skipped.length > 0 && (named || (skipped.length === ids.length && withdrawn.length === 0))) {
    const hint = skipped.some(({ needs }) => needs.includes('bursatilidad'))
      ? ' --estimate-bursatilidad stands in for bursatilidad.'
      : '';
    throw new Refusal(
      `${skipped
        .slice(0, named ? undefined : 1)
        .map(({ index, needs }) => `${index} needs inputs that are not loaded: ${needs.join(', ')}.`)
        .join('\n')}${hint}`,
    );
  }

  const runnable = ids.filter((id) => !skipped.some(({ index }) => index === id));
  const ordered = withSources(inputs, runnable);
  const withdrawals = [...ordered, ...withdrawn].flatMap(
    (index) => planWithdrawal(inputs, index, withdrawn.includes(index)) ?? [],
  );
  const withdrawing = withdrawals.map(({ index }) => index);
  const indices = planIndices(inputs, request, ordered, { ids: runnable, named, withdrawing }, notes);
  if (!manifest.tables.events && indices.some(({ levels, reviews }) => levels && reviews))
    notes.push('No events are loaded, so no split or dividend is adjusted for.');
  return {
    job: { ...inputs.job, ...(withdrawn.length > 0 && { withdrawn }) },
    monthEnds: planMonthEnds(inputs, request, indices),
    indices: withWithdrawals(inputs, indices, withdrawals),
    skipped,
    notes,
  };
}

/** Those with levels that end before the close, and that it does not continue. */
function leftBehindBy(store: Store, plan: Plan, date: Day): string[] {
  const planned = [...indicesOf(plan).map(({ name }) => name), ...plan.skipped.map(({ index }) => index)];
  // The damaged ledger of a what-if must not stop the official close.
  const lastDay = (id: string): Day | undefined =>
    ifSound(() => indexLedger(store, scopeOf(id), id, 'levels').latest())?.entries.at(-1)?.to;
  return publishedIds(store).filter((id) => !planned.includes(id) && (lastDay(id) ?? date) < date);
}

export async function planRun(store: Store, request: CalculationRequest): Promise<Plan> {
  const [first = request, ...rest] = partsOf(store, request, (await whatIfOf(store, request.rules))?.id);
  const plan = await planScope(store, first);
  for (const part of rest) {
    const other = await planScope(store, part);
    plan.notes.push(...other.notes.splice(0));
    plan.skipped.push(...other.skipped.splice(0));
    (plan.others ??= []).push(other);
  }
  if (request.kind !== 'close' || request.indices?.length) return plan;
  const { calendar } = (await loadMarket(store, plan.job.dataVersion)).data;
  const leftBehind = leftBehindBy(store, plan, calendar.onOrBefore(request.date));
  if (leftBehind.length === 0) return plan;
  plan.notes.push(`Left behind: ${listSeries(leftBehind)}. Name them with --index to carry them on.`);
  return { ...plan, leftBehind };
}
