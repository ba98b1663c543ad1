// Holds the results of an index against its official levels.
import { cached } from '../../methodology/collections.js';
import { earliest, latest, type Day } from '../../methodology/dates.js';
import { NEIGHBOURS } from '../../methodology/evidence/gap-days.js';
import { findingsOfGaps } from '../../methodology/evidence/gap-findings.js';
import { isMove } from '../../methodology/evidence/moves.js';
import { OwnBasket } from '../../methodology/evidence/own-basket.js';
import { unlessRefused } from '../../methodology/evidence/refused.js';
import { effectsIn, type Witnessed } from '../../methodology/evidence/terms.js';
import { findingBehind } from '../../methodology/evidence/weigh.js';
import { firstSpoiled } from '../../methodology/findings.js';
import { CURRENCIES, type InputRows } from '../../methodology/inputs.js';
import { inDollars, inPesos } from '../../methodology/levels/start.js';
import { monthEndsOfLevels } from '../../methodology/month-end-needs.js';
import { followedBy, isFollower } from '../../methodology/official/rulebooks.js';
import { OFFICIAL, type LevelPeriod } from '../../methodology/results.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import { checkLevels, witnessesOf } from '../../methodology/witness/gaps.js';
import { stretchesOf, stretchWithoutBasket } from '../../methodology/witness/rows.js';
import type { Stretch, Witness } from '../../methodology/witness/terms.js';
import { keyOf, type Clearance } from '../../store/acceptances.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { readResult, type Entry } from '../../store/results.js';
import { digestOf } from '../inputs/digests.js';
import type { JobInputs } from '../inputs/job-inputs.js';
import { TracedContext } from '../inputs/traced-context.js';
import { SUSPECT_ABOVE } from '../reading/effects.js';

type Official = readonly InputRows['official_levels'][];

/** The weight that is assumed of an official member without prices, where no list gives it. */
const USUAL_WEIGHT = 0.02;

/** The basket in force on a day, up to the next review. Undefined if its levels cannot be worked out yet. */
function ownBasketOf(
  inputs: JobInputs,
  index: string,
  review: Entry,
  pesos: Official,
): OwnBasket | undefined {
  const next = inputs.entries(index, 'reviews').find(({ to }) => to > review.to);
  const last = earliest(lastLoadedDay(inputs.loaded.manifest) ?? '', pesos.at(-1)?.date ?? '');
  const until = earliest(next?.to ?? last, last);
  if (until <= review.to || until < (pesos[0]?.date ?? '')) return undefined;
  return unlessRefused(() => {
    const needed = monthEndsOfLevels(inputs.outline(), index, review.to, until);
    if (inputs.unmeasured(needed).length > 0) return undefined;
    return new OwnBasket(new TracedContext(inputs), inputs.basket(review), until, pesos);
  });
}

/** The findings behind these results that the index's own basket confirms, and that nothing else has cleared. */
export function confirmedByLevels(
  inputs: JobInputs,
  index: string,
  entries: readonly Entry[],
  official: Official,
): Clearance[] {
  const { market } = inputs.outline();
  const pesos = official.filter(({ currency }) => currency === 'MXN');
  const baskets = new Map<Entry, OwnBasket | null>();
  const confirmed = new Map<string, Clearance>();
  for (const effect of entries.flatMap(effectsIn)) {
    const finding = effect.cleared ? undefined : findingBehind(market, effect);
    if (!finding || !(isMove(finding) || finding.spoils === 'count') || confirmed.has(keyOf(effect)))
      continue;
    const from = isMove(finding) ? firstSpoiled(finding) : market.calendar.shift(effect.from, 1);
    const review = inputs.entries(index, 'reviews').findLast(({ to }) => to < from);
    const basket = review && cached(baskets, review, () => ownBasketOf(inputs, index, review, pesos) ?? null);
    const by = unlessRefused(() => basket?.confirms(finding, from));
    if (by) confirmed.set(keyOf(effect), { key: keyOf(effect), by });
  }
  return [...confirmed.values()];
}

/** Each day's gap in basis points, in the variant where it is largest. */
function gapsOf(witnesses: readonly Witness[]): Map<Day, number> {
  const gaps = new Map<Day, number>();
  for (const { date, gap } of witnesses.flatMap(checkLevels)) {
    const points = Math.round(Math.expm1(gap) * 1e6) / 100 || 0;
    if (Math.abs(points) >= Math.abs(gaps.get(date) ?? 0)) gaps.set(date, points);
  }
  return gaps;
}

/** The levels of a period, with some before it to show the usual gap, and the next to show whether its last is undone. */
function cutTo({ from, to }: Entry, witnesses: readonly Witness[]): Witness[] {
  return witnesses.flatMap(({ variant, levels }) => {
    const [first = 0, last = 0] = [from, to].map((day) => levels.findLastIndex(({ date }) => date <= day));
    return last > first ? { variant, levels: levels.slice(Math.max(0, first - NEIGHBOURS), last + 2) } : [];
  });
}

/** The official weight that we know to have no prices, in the lists of a period and the last before it. */
function unpricedIn({ market }: TracedContext, index: string, { from, to }: Entry): number {
  const rows = market.rows('constituents', { to }, ['index', index]);
  const start = rows.findLast(({ date }) => date <= from)?.date ?? from;
  const weights = new Map<string, number>();
  for (const { series = '', dates } of market.findings(
    latest(start, market.calendar.shift(from, -70)),
    to,
    (one) => one.spoils === 'unpriced' && one.index === index,
  )) {
    const row = rows.findLast((one) => one.series === series && dates.includes(one.date));
    weights.set(series, Number(row?.weight ?? USUAL_WEIGHT));
  }
  return [...weights.values()].reduce((sum, weight) => sum + weight, 0);
}

/** A period is judged again only if its levels, its findings or its official levels have changed. */
export function witnessPeriods(
  inputs: JobInputs,
  index: string,
  entries: readonly Entry[],
  previous: readonly Entry[],
  official: Official,
): Entry[] {
  const { store, job } = inputs;
  const id = followedBy(index);
  const name = job.scope === OFFICIAL || isFollower(index) ? index : `${index}@${job.scope}`;
  const context = new TracedContext(inputs);
  const periods = entries.map((entry) => readResult<LevelPeriod>(store, entry));
  const sides = CURRENCIES.flatMap((currency) => {
    const rows = official.filter((row) => row.currency === currency);
    const witnesses =
      rows.length > 0 ? witnessesOf(periods.flatMap(currency === 'MXN' ? inPesos : inDollars), rows) : [];
    return witnesses.length > 0 ? { currency, witnesses, gaps: gapsOf(witnesses) } : [];
  });
  const reviews = new Map(inputs.entries(index, 'reviews').map((review) => [review.name, review]));
  const stretchesAround = (at: number): Stretch[] => {
    const near = [at - 1, at, at + 1].flatMap((i) => {
      const review = reviews.get(entries[i]?.name ?? '');
      const days =
        periods[i]?.levels.map(({ date }) => date).filter((date) => date > (review?.to ?? '')) ?? [];
      return review ? { basket: inputs.basket(review), days, carry: periods[i - 1]?.carry ?? null } : [];
    });
    return stretchesOf(context, near);
  };

  return entries.map((entry, at) => {
    const days = periods[at]?.levels.map(({ date }) => date) ?? [];
    const gaps: Witnessed['gaps'] = {};
    for (const side of sides)
      if (days.some((day) => side.gaps.has(day)))
        gaps[side.currency] = days.map((day) => side.gaps.get(day) ?? null);
    // Dollar levels also hold the official exchange rate, so they are checked and no more.
    const inPesosOnly = sides.find(({ currency }) => currency === 'MXN')?.witnesses ?? [];
    const noDividends = entry.notices?.some(({ code }) => code === 'no-dividends');
    const witnesses = cutTo(entry, inPesosOnly).filter(({ variant }) => variant === 'pr' || !noDividends);
    if (witnesses.length === 0) return { ...entry, witness: { index: name, key: '', gaps } };

    const threshold = (job.suspectAbove ?? SUSPECT_ABOVE) / 1e4;
    const unpriced = unpricedIn(context, id, entry);
    const effects = effectsIn(entry);
    const key = digestOf([entry.key, entries[at + 1]?.name, witnesses, effects, unpriced, threshold]);
    const known = previous.find((one) => one.name === entry.name)?.witness;
    if (known?.key === key) return { ...entry, witness: { ...known, gaps } };

    const near = stretchesAround(at);
    const stretch =
      near.find(({ review }) => review === entry.name) ?? stretchWithoutBasket([entry.from, ...days]);
    const around = near.map((one) => (one === stretch ? one : { ...one, from: one.to }));
    const rulebook = inputs.rulebook(index);
    const unseenRules =
      !rulebook.formula && !isFollower(index) && Boolean(rulesOn(rulebook, entry.from).warning);
    const trial = { market: context.market, index: id, witnesses, stretch, around, effects };
    return {
      ...entry,
      witness: { index: name, key, gaps, ...findingsOfGaps({ ...trial, unpriced, unseenRules, threshold }) },
    };
  });
}
