// Why a result has a new version.

import type { Published } from '../../ledger/reading/published.js';
import { rulesOfLedger } from '../../ledger/inputs/rule-changes.js';
import { rulebooksOf } from '../../ledger/inputs/rulebooks.js';
import { whatIfRulebook } from '../../ledger/inputs/what-ifs.js';
import type { Day, Month } from '../../methodology/dates.js';
import { required, UsageError } from '../../methodology/errors.js';
import { underlyingOf, type Rulebook } from '../../methodology/rules/rulebook.js';
import type { Ledger } from '../../store/results.js';
import { changedInputs, type ChangedInput } from './rows.js';
import { compareRules, type RuleDifference } from './rules.js';
import { Trace } from '../../ledger/reading/trace.js';

export type Versions = [number, number];

export interface Causes {
  /** Rows are given as each load changed them, whichever way round the versions were named. */
  inputs: ChangedInput[];
  rules: RuleDifference[];
  notes: string[];
}

export function rulebookOf(published: Published, name: string, ledger: Ledger, index?: string): Rulebook {
  const { scope, index: own } = published.address(name);
  const id = index ?? own;
  const { rulebooks } = rulesOfLedger(published.store, ledger);
  const whatIf = ledger.rules ? whatIfRulebook(published.store, ledger.rules, rulebooks) : undefined;
  return required(rulebooksOf({ ...ledger, scope }, whatIf, rulebooks).get(id), `rulebook ${id}`);
}

/**
 * The causes of a restatement. `older` is the last ledger with the old figures and `newer` the first with the new,
 * so that loads which changed nothing are not blamed.
 */
export async function causesOf(
  published: Published,
  name: string,
  kind: 'reviews' | 'levels',
  [older, newer]: [Ledger, Ledger],
  { review, notable, reversed }: { review?: Month; notable?: string[]; reversed: boolean },
): Promise<Causes> {
  const { store } = published;
  const { scope, index } = published.address(name);
  const trace = new Trace(store, scope, underlyingOf(rulebookOf(published, name, newer)));
  const entries = older.entries.filter((entry) => !review || entry.name === review);
  for (const entry of entries) {
    const match = newer.entries.find((one) => one.name === entry.name);
    if (match) trace.follow({ kind, index }, entry, match);
    else trace.notes.add(`The history was started anew, without ${entry.name}.`);
  }
  const days = entries.map(({ to }): [Day, Day] => [to, to]);
  const [first, second] = reversed ? [newer, older] : [older, newer];
  const rules = [...trace.rules].flatMap((id) =>
    compareRules(rulebookOf(published, name, first, id), rulebookOf(published, name, second, id), days).map(
      (one) => (id === index ? one : { ...one, rule: `${id}: ${one.rule}` }),
    ),
  );
  if (trace.rules.size > 0 && rules.length === 0)
    trace.notes.add('The rulebook changed in its wording, or in rules of other dates.');

  const since = (after: number): Promise<ChangedInput[]> =>
    changedInputs(store, trace.suspects, { after, upTo: newer.dataVersion }, notable);
  let inputs = await since(older.dataVersion);
  const explained = (): boolean => inputs.length + rules.length + trace.notes.size > 0;
  // A month-end on the way may have been calculated again only later than the load that changed it.
  if (!explained()) inputs = await since(Math.min(trace.oldest, older.dataVersion));
  if (!explained()) {
    const sources = [...new Set(trace.suspects.map(({ source }) => source))].join(', ');
    trace.notes.add(
      `No changed row was found on the days it read.${sources && ` These hashes differ: ${sources}.`}`,
    );
  }
  return { inputs, rules, notes: [...trace.notes] };
}

export function ledgersAround(
  published: Published,
  name: string,
  kind: 'reviews' | 'levels',
  versions: Versions,
  holds: (ledger: Ledger, version: number) => boolean,
): [Ledger, Ledger] {
  if (versions[0] === versions[1]) throw new UsageError('Name two different versions, as in --versions 1,2.');

  const older = published.ledger(name, kind, (ledger) => holds(ledger, Math.min(...versions)));
  const newer = published.firstLedger(name, kind, (ledger) => holds(ledger, Math.max(...versions)));
  return [required(older, 'older ledger'), required(newer, 'newer ledger')];
}
