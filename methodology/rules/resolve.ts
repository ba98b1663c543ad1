import type { z } from 'zod';
import { compareText, LONG_AGO } from '../dates.js';
import { didYouMean } from '../../notices/suggest.js';
import {
  conditionsOf,
  measuresOfStep,
  rulesOn,
  type Rulebook,
  type Rulebooks,
  type Rules,
} from './rulebook.js';
import { stepSchema, type RuleChanges, type RulebookFile, type Step } from './schema.js';

export type Path = readonly PropertyKey[];

/** Something wrong at a place in a rulebook file. */
export interface Mistake {
  path: Path;
  message: string;
}

export class RulebookMistakes extends Error {
  constructor(readonly mistakes: Mistake[]) {
    super(mistakes.map(({ message }) => message).join('\n'));
  }
}

function refuse(path: Path, message: string): never {
  throw new RulebookMistakes([{ path, message }]);
}

export const unknownName = (what: string, name: string, choices: readonly string[]): string =>
  `Unknown ${what} "${name}".${didYouMean(name, choices)} Valid choices: ${choices.join(', ')}.`;

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'unrecognized_keys') {
    const known = Object.keys((issue.inst as z.ZodObject).shape);
    return issue.keys.map((key) => unknownName('key', key, known)).join('\n');
  }
  const choices = issue.code === 'invalid_value' ? issue.values.map(String) : undefined;
  if (issue.input === undefined)
    return `This is missing.${choices ? ` Valid choices: ${choices.join(', ')}.` : ''}`;
  if (choices)
    return unknownName(
      'value',
      typeof issue.input === 'string' ? issue.input : JSON.stringify(issue.input),
      choices,
    );
  const { discriminator, options } = issue as { discriminator?: string; options?: string[] };
  if (!discriminator || !options) return undefined;
  return unknownName(
    discriminator,
    String((issue.input as Record<string, string | undefined>)[discriminator] ?? ''),
    options,
  );
}

export function checked<T>(schema: z.ZodType<T>, value: unknown, path: Path = []): T {
  const parsed = schema.safeParse(value, { error: describeIssue });
  if (parsed.success) return parsed.data;
  const mistakes = parsed.error.issues.flatMap((issue): Mistake[] => {
    const at = [...path, ...issue.path];
    if (issue.code !== 'unrecognized_keys') return [{ path: at, message: issue.message }];
    return issue.keys.map((key, i) => ({
      path: [...at, key],
      message: issue.message.split('\n')[i] ?? issue.message,
    }));
  });
  throw new RulebookMistakes(mistakes);
}

/** What a new index gets where its file is silent. */
const DEFAULTS: Rules = {
  from: LONG_AGO,
  source: 'Own rulebook',
  assumed: [],
  warning: null,
  schedule: {
    day: 'third-friday',
    reconstitution: [3, 9],
    reweight: [],
    reference: 'month-end',
    price: 'business-days',
    count: 'trading-days',
    priceDays: 7,
    proFormaDays: 5,
    reconstitutionPriceDays: null,
    reconstitutionProFormaDays: null,
    skip: [],
  },
  universe: {},
  selection: [],
  reweightScreens: [],
  weighting: 'fmc',
  caps: {
    single: null,
    topFive: null,
    method: 'proportional',
    phaseIn: null,
    minimumMembers: null,
    liquidityMultiple: null,
    liquidityBasket: null,
  },
  maintenance: {
    shares: 'follow',
    replaceDeleted: null,
    totalReturn: null,
    spinOffs: 'keep',
    leaveWithParent: false,
    alertBelow: null,
    recapAfterDays: null,
    newListings: null,
  },
  bursatilidad: 'loaded',
};

function amended(steps: Step[], amend: NonNullable<RuleChanges['amend']>, path: Path): Step[] {
  const kept = steps.filter(({ id }) => amend[id] !== null);
  return kept.flatMap((step) => {
    const change = Object.hasOwn(amend, step.id) ? amend[step.id] : undefined;
    if (change) {
      const merged = Object.entries({ ...step, ...change }).filter(([, value]) => value !== null);
      return [checked(stepSchema, Object.fromEntries(merged), [...path, 'amend', step.id])];
    }
    if (step.rule !== 'top-up') return [step];
    const forgive = step.forgive.filter((id) => amend[id] !== null);
    return forgive.length > 0 ? [{ ...step, forgive }] : [];
  });
}

function checkSteps(steps: readonly Step[], pathOf: (step: Step, at: number) => Path): void {
  steps.forEach((step, at) => {
    const path = pathOf(step, at);
    const earlier = steps.slice(0, at);
    const ids = earlier.map(({ id }) => id);
    if (ids.includes(step.id)) refuse([...path, 'id'], `Two steps are called "${step.id}".`);
    for (const id of step.rule === 'top-up' ? step.forgive : []) {
      if (!ids.includes(id)) refuse([...path, 'forgive'], unknownName('earlier step', id, ids));
    }
    for (const { min, max, above, memberMin } of conditionsOf(step)) {
      const limits = [min, max, above].filter((limit) => limit !== undefined);
      if (limits.length !== 1) refuse(path, 'A condition needs exactly one of min, max and above.');
      if (memberMin !== undefined && min === undefined)
        refuse([...path, 'memberMin'], 'memberMin goes with min.');
    }
    if (step.rule === 'screen' && step.only)
      refuse([...path, 'only'], '"only" belongs in an option of an "either" step.');
    for (const [measure, rule] of [
      ['rankSum', 'rank-sum'],
      ['score', 'score'],
    ] as const) {
      if (measuresOfStep(step).includes(measure) && !earlier.some((other) => other.rule === rule)) {
        refuse(path, `The measure ${measure} needs an earlier "${rule}" step.`);
      }
    }
  });
}

function change(rules: Rules, changes: RuleChanges, path: Path): Rules {
  const selection = amended(changes.selection ?? rules.selection, changes.amend ?? {}, path);
  checkSteps(selection, (step, at) => [
    ...path,
    ...(changes.selection ? ['selection', at] : ['amend', step.id]),
  ]);
  checkSteps(changes.reweightScreens ?? [], (_, at) => [...path, 'reweightScreens', at]);
  if (changes.weighting === 'rankSum' || changes.weighting === 'score') {
    refuse(
      [...path, 'weighting'],
      `${changes.weighting} exists only during a selection and cannot set weights.`,
    );
  }
  return {
    from: rules.from,
    source: changes.source ?? rules.source,
    assumed: changes.assumed ?? rules.assumed,
    warning: changes.warning === undefined ? rules.warning : changes.warning,
    schedule: { ...rules.schedule, ...changes.schedule },
    universe: changes.universe ?? rules.universe,
    selection,
    reweightScreens: changes.reweightScreens ?? rules.reweightScreens,
    weighting: changes.weighting ?? rules.weighting,
    caps: { ...rules.caps, ...changes.caps },
    maintenance: { ...rules.maintenance, ...changes.maintenance },
    bursatilidad: changes.bursatilidad ?? rules.bursatilidad,
  };
}

/** Applies one block to several versions. A step it amends must exist in at least one. */
function changeAll(versions: Rules[], changes: RuleChanges, path: Path): Rules[] {
  const ids = [
    ...new Set((changes.selection ?? versions.toReversed().flatMap((v) => v.selection)).map(({ id }) => id)),
  ];
  for (const id of Object.keys(changes.amend ?? {})) {
    if (!ids.includes(id)) refuse([...path, 'amend', id], unknownName('step', id, ids));
  }
  return versions.map((rules) => change(rules, changes, path));
}

/** Starts a version on `day` if none does. */
function splitAt(rulebook: Rulebook, day: string): [before: Rules[], after: Rules[]] {
  const { versions } = rulebook;
  return [
    versions.filter(({ from }) => from < day),
    [{ ...rulesOn(rulebook, day), from: day }, ...versions.filter(({ from }) => from > day)],
  ];
}

const inOrder = <Block>(blocks: Block[] = [], compare: (a: Block, b: Block) => number): [number, Block][] =>
  [...blocks.entries()].sort(([, a], [, b]) => compare(a, b));

/** Turns a checked file into dated versions. `own` holds a family member's changes to the shared rules. */
export function resolveRulebook(file: RulebookFile, builtIn: Rulebooks, own: RuleChanges = {}): Rulebook {
  const base = file.extends === undefined ? undefined : builtIn.get(file.extends);
  if (file.extends !== undefined && !base)
    refuse(['extends'], unknownName('index', file.extends, [...builtIn.keys()]));
  const name = file.name ?? file.id;
  const formula = file.formula ?? base?.formula;
  const rulebook: Rulebook = {
    id: file.id,
    name,
    nameEs: file.nameEs ?? name,
    extends: file.extends,
    formula,
    versions: [],
  };
  if (formula) {
    const stray = Object.keys(file).find(
      (key) => key in DEFAULTS || ['amend', 'earlier', 'later'].includes(key),
    );
    if (stray && stray !== 'source') refuse([stray], `An index given by a formula has no ${stray}.`);
    return rulebook;
  }
  rulebook.versions = changeAll(base?.versions ?? [DEFAULTS], file, []);
  for (const [at, block] of inOrder(file.earlier, (a, b) => compareText(b.before, a.before))) {
    const [before, after] = splitAt(rulebook, block.before);
    rulebook.versions = [...changeAll(before, block, ['earlier', at]), ...after];
  }
  for (const [at, block] of inOrder(file.later, (a, b) => compareText(a.from, b.from))) {
    const [before, after] = splitAt(rulebook, block.from);
    rulebook.versions = [...before, ...changeAll(after, block, ['later', at])];
  }
  const versions = changeAll(rulebook.versions, own, []);
  if (versions[0]?.caps.phaseIn)
    refuse(['caps', 'phaseIn'], 'phaseIn needs earlier caps to start from. Put it in a "later" block.');
  return { ...rulebook, versions };
}
