import { unique } from '../collections.js';
import { addDays, type Day, FAR_AHEAD, lastOnOrBefore, LONG_AGO } from '../dates.js';
import { required } from '../errors.js';
import type { Measure } from '../measures/names.js';
import type { Caps, Condition, Formula, Maintenance, Schedule, Step, StepOf, Universe } from './schema.js';

/** One dated version of an index's rules, with nothing left to inherit. */
export interface Rules {
  from: Day;
  source: string;
  assumed: string[];
  warning: string | null;
  schedule: Schedule;
  universe: Universe;
  selection: Step[];
  reweightScreens: StepOf<'screen'>[];
  weighting: Measure;
  caps: Caps;
  maintenance: Maintenance;
  bursatilidad: 'loaded' | 'estimate';
  /** The official lists give its index shares, which no `shares` row changes. */
  listed?: true;
}

/** An index's definition through time. */
export interface Rulebook {
  id: string;
  name: string;
  nameEs: string;
  /** The built-in index that a what-if changes. */
  extends?: string;
  formula?: Formula;
  /** Its reviews take the official lists' members for the current ones. */
  officialMembers?: true;
  /** Oldest first. None for an index given by a formula. */
  versions: Rules[];
}

export type Rulebooks = ReadonlyMap<string, Rulebook>;

export const rulesOn = ({ versions, id }: Rulebook, day: Day): Rules =>
  required(versions[lastOnOrBefore(versions, day, ({ from }) => from)], `rules for ${id}`);

/** A version is dated the close after which it applies, so a day's level follows that of the day before. */
export const rulesForSession = (rulebook: Rulebook, day: Day): Rules => rulesOn(rulebook, addDays(day, -1));

export const rulesBetween = ({ versions }: Rulebook, from = LONG_AGO, to = FAR_AHEAD): Rules[] =>
  versions.filter((rules, i) => rules.from <= to && (versions[i + 1]?.from ?? FAR_AHEAD) > from);

/** The caps that a phase-in starts from: the last that applied in full. */
export const capsBefore = ({ versions, id }: Rulebook, day: Day): Caps =>
  required(
    versions.findLast(({ from, caps }) => from <= day && !caps.phaseIn)?.caps,
    `earlier caps of ${id}`,
  );

export function conditionsOf(step: Step): Condition[] {
  if (step.rule === 'screen') return [step];
  if (step.rule === 'either') return step.options.flat();
  return step.rule === 'top-up' && step.require ? [step.require] : [];
}

/** The measures a step cannot do without. */
export function measuresOfStep(step: Step): Measure[] {
  const named: (Measure | undefined)[] = conditionsOf(step).map(({ measure }) => measure);
  if (step.rule === 'one-per-issuer') named.push(step.fallback ?? step.by);
  else if ('by' in step) named.push(...step.by);
  if ('tieBreak' in step) named.push(step.tieBreak);
  if (step.rule === 'top-up') named.push(step.onePerIssuer);
  if (step.rule === 'score') named.push(...step.parts.map(({ measure }) => measure));
  if (step.rule === 'above-average') named.push(step.measure);
  return named.filter((measure) => measure !== undefined);
}

export function measuresOf(rules: Rules): Measure[] {
  const liquidityCap = rules.caps.liquidityMultiple ?? rules.caps.liquidityBasket;
  const steps = [...rules.selection, ...rules.reweightScreens];
  return unique([
    ...steps.flatMap(measuresOfStep),
    rules.weighting,
    ...(liquidityCap ? ['rawMdtv6m' as const] : []),
  ]);
}

/** The other indices whose members the rules read. */
export function parentsOf(rulebook: Rulebook, from?: Day, to?: Day): string[] {
  const named = rulesBetween(rulebook, from, to).flatMap(({ universe, selection }) => [
    universe.parent,
    ...selection.flatMap(conditionsOf).map(({ shareOf }) => shareOf),
  ]);
  return unique(named.filter((id): id is string => id !== undefined && id !== 'self' && id !== rulebook.id));
}

export const underlyingOf = ({ formula }: Pick<Rulebook, 'formula'>): string | undefined =>
  formula?.kind === 'leveraged' ? formula.underlying : undefined;

export const withEstimatedBursatilidad = (rulebook: Rulebook): Rulebook => ({
  ...rulebook,
  versions: rulebook.versions.map((rules) => ({ ...rules, bursatilidad: 'estimate' })),
});

/** The indices whose results this one reads. */
export const sourcesOf = (rulebook: Rulebook, from?: Day, to?: Day): string[] =>
  [parentsOf(rulebook, from, to), underlyingOf(rulebook) ?? []].flat();
