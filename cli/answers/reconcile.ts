import type {
  DiagnosedGap,
  Difference,
  LevelSummary,
  Reconciliation,
} from '../../analysis/reconcile/terms.js';
import * as units from '../../analysis/units.js';
import { groupBy } from '../../methodology/collections.js';
import type { Format } from '../options.js';
import { print, renderTable, tell } from '../output.js';
import { counted, sayBlocks, sentences, someOf, wrap } from '../prose.js';

/** How many of each kind fit a screen. */
const MOST = { missing: 8, timing: 3, extra: 3, calendar: 2, level: 2, return: 3, weight: 2 };
const MOST_FINDINGS = 5;
const MOST_DIAGNOSES = 10;

const signedPoints = (value: string): string => units.signed(units.basisPoints(value));

function describeLevels(summary: LevelSummary): string {
  const {
    variant,
    currency,
    days,
    medianAbsoluteReturnError: median,
    largestAbsoluteReturnError: most,
  } = summary;
  const returns =
    median && most
      ? `return error median ${units.basisPoints(median)}, largest ${units.basisPoints(most)}; `
      : '';
  return `Levels (${variant} ${currency}): ${counted(days, 'day')}; ${returns}last level ${signedPoints(summary.finalGap)}${summary.rebased ? ', rebased to the first shared day' : ''}`;
}

function summaryOf({ index, from, to, withinTolerance, members, weights, levels }: Reconciliation): string {
  const reviews =
    members?.reconstitutions.map(({ review, matched, withData }) => `${review} ${matched}/${withData}`) ?? [];
  return sentences(
    `${index} against the official figures, ${from} to ${to}: ${withinTolerance ? 'within' : 'BEYOND'} tolerance`,
    members
      ? `Members: ${reviews.length > 0 ? `${members.matched} of ${members.withData} with data matched (${reviews.join(', ')})` : `${counted(members.lists, 'list')}, at most ${members.mostDiffering} differing`}`
      : 'Members and weights: no official list to compare',
    weights &&
      `Weights: ${counted(members?.lists ?? 0, 'list')}; error median ${units.basisPoints(weights.medianAbsoluteError)}, largest ${units.basisPoints(weights.largestAbsoluteError)}`,
    ...(levels.length > 0 ? levels.map(describeLevels) : ['Levels: no official ones to compare']),
  );
}

function describeCalls({ calls }: Reconciliation): string | false {
  const ways = (['additions', 'deletions'] as const).map((way) => {
    const outcomes = (['made', 'missed', 'wrong'] as const).map((outcome) => {
      const named = calls.flatMap((call) => call[way][outcome].map((series) => `${series} ${call.review}`));
      return `${named.length} ${outcome}${named.length > 0 && outcome !== 'made' ? ` (${someOf(named, 6)})` : ''}`;
    });
    return `Calls of ${way}: ${outcomes.join(', ')}`;
  });
  return calls.length > 0 && sentences(...ways);
}

function differenceTable(differences: readonly Difference[]): string {
  const sizeOf = ({ kind, size }: Difference): string | null =>
    size && (['missing', 'extra', 'timing'].includes(kind) ? units.weight(size) : signedPoints(size));
  return renderTable<Difference>(
    [
      { key: 'kind', title: 'Kind' },
      { key: 'subject', title: 'What' },
      { key: 'when', title: 'When', value: ({ from, to }) => (from === to ? from : `${from}..${to}`) },
      { key: 'size', title: 'Size', value: sizeOf, readable: String },
      { key: 'cause', title: 'Likely cause', value: ({ cause }) => wrap(cause.replace(/\.$/, ''), 50) },
    ],
    differences,
  );
}

function describeGaps({ gaps }: Reconciliation): string {
  return sentences(
    ...gaps.map(({ variant, checked, agreeing, gap, left }) => {
      const rest = `; the other gaps add up to ${units.basisPoints(gap)}, of which ${units.basisPoints(left)} has no diagnosis`;
      return `Gaps (${variant}): ${agreeing} of ${counted(checked, 'return')} within the official level's rounding${agreeing < checked ? rest : ''}`;
    }),
  );
}

const diagnosisTable = (diagnoses: readonly DiagnosedGap[]): string =>
  renderTable<DiagnosedGap>(
    [
      { key: 'kind', title: 'Diagnosis' },
      { key: 'series', title: 'Series' },
      { key: 'from', title: 'From' },
      { key: 'effect', title: 'Effect', readable: signedPoints },
      { key: 'message', title: 'What would fit', value: ({ message }) => wrap(message, 56) },
    ],
    diagnoses,
  );

export function tellOfCorrections(
  { diagnoses }: Reconciliation,
  folder: string,
  files: readonly string[],
): void {
  const lacking = diagnoses.filter(({ corrections }) => corrections.length === 0).length;
  tell(
    files.length > 0
      ? `Wrote ${files.join(', ')} to ${folder}. Check them against a source; "bmv load ${folder}" applies them.`
      : 'There is no correction to write.',
  );
  if (lacking > 0)
    tell(
      `No rows for ${lacking} of the diagnoses: the series or the value is in doubt, or no input row mends it.`,
    );
}

export function printReconciliation(
  result: Reconciliation,
  { format, all }: { format: Format; all?: boolean },
): void {
  const { differences, tolerances } = result;
  if (format !== 'table') {
    const columns = ['kind', 'subject', 'from', 'to', 'size', 'beyondTolerance', 'cause'].map((key) => ({
      key,
    }));
    print(format, { json: result, columns, rows: differences });
    if (!result.withinTolerance) tell(`${result.index} differs from the official figures beyond tolerance.`);
    return;
  }
  const kinds = groupBy(differences, ({ kind }) => kind);
  const shown = differences.filter((one) => all ?? (kinds.get(one.kind)?.indexOf(one) ?? 0) < MOST[one.kind]);
  const hidden = [...kinds].flatMap(([kind, own]) =>
    !all && own.length > MOST[kind] ? `${own.length - MOST[kind]} ${kind}` : [],
  );
  // Findings that have rows of their own are not repeated. Those of the whole market come first.
  const findings = result.findings
    .filter(({ spoils }) => spoils !== 'unpriced' && (spoils !== 'calendar' || !kinds.has('timing')))
    .sort((a, b) => Number(!!a.series) - Number(!!b.series));
  const listed = all ? findings : findings.slice(0, MOST_FINDINGS);
  if (listed.length < findings.length) hidden.push(counted(findings.length - listed.length, 'finding'));
  const largest = result.diagnoses
    .toSorted((a, b) => Number(b.explained) - Number(a.explained))
    .slice(0, MOST_DIAGNOSES);
  const diagnoses = result.diagnoses.filter((one) => all ?? largest.includes(one));
  if (diagnoses.length < result.diagnoses.length)
    hidden.push(`${result.diagnoses.length - diagnoses.length} of the diagnoses`);
  sayBlocks(
    summaryOf(result),
    describeCalls(result),
    result.gaps.length > 0 && describeGaps(result),
    diagnoses.length > 0 && diagnosisTable(diagnoses),
    shown.length > 0 && differenceTable(shown),
    sentences(
      (kinds.has('missing') || kinds.has('extra')) &&
        'A missing series is official but not ours; an extra one is ours alone. Their size is their weight.',
      ...listed.map(({ message }) => `Data: ${message}`),
      hidden.length > 0 && `Not shown: ${hidden.join(', ')}. --all lists everything.`,
      `Tolerances: ${counted(tolerances.members, 'member')}, weight ${units.basisPoints(tolerances.weight)}, daily return ${units.basisPoints(tolerances.return)}, level ${units.basisPoints(tolerances.level)}.`,
    ),
  );
}
