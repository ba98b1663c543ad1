// A snapshot's record in a few words, for wherever a series' presence or absence needs a reason.
import type { Candidate, Snapshot, Verdict } from '../../methodology/results.js';
import { inEnglish } from '../../notices/words.js';
import { describeCheck } from './checks.js';

export const stepOf = ({ rules }: Snapshot, id: string): Snapshot['rules']['steps'][number] =>
  rules.steps.find((step) => step.id === id) ?? { id, title: id, source: rules.source };

export const candidateOf = ({ candidates }: Snapshot, series: string): Candidate | undefined =>
  candidates.find((candidate) => candidate.series === series);

function describeVerdict(snapshot: Snapshot, { step, pass, checks, note, admits }: Verdict): string {
  const deciding = checks.filter((check) => check.pass === pass);
  const text = [...deciding.map(describeCheck), ...(note ? [inEnglish(note)] : [])].join('; ');
  // A screen's check already names what it measures.
  const titled = admits ?? (deciding.length === 0 || deciding.some(({ measure }) => measure === 'place'));
  return titled ? [inEnglish(stepOf(snapshot, step).title), text].filter(Boolean).join(': ') : text;
}

export const verdictsOf = ({ candidates }: Snapshot, step: string): Verdict[] =>
  candidates.flatMap(({ verdicts }) => verdicts.filter((verdict) => verdict.step === step));

/** A step that passes some candidates without a place only chose among one issuer's series. */
export const lastRanking = (snapshot: Snapshot, { verdicts }: Candidate): Verdict | undefined =>
  verdicts.findLast(
    ({ step, place }) =>
      place !== undefined && verdictsOf(snapshot, step).every((other) => other.place !== undefined),
  );

/** The failures that stand: none that a later top-up or committee's addition set aside. */
function standingFailures({ verdicts }: Candidate): Verdict[] {
  const admitted = verdicts.findLastIndex(({ pass, admits }) => pass && admits);
  return verdicts.slice(admitted + 1).filter(({ pass }) => !pass);
}

/** Undefined if the series was not a candidate, or was selected. */
export function whyOut(snapshot: Snapshot, series: string): string | undefined {
  const candidate = candidateOf(snapshot, series);
  const [first, ...later] = candidate ? standingFailures(candidate) : [];
  const topUp = later.findLast(({ admits }) => admits);
  const missed = topUp
    ? `; placed ${topUp.place} in "${inEnglish(stepOf(snapshot, topUp.step).title)}", too low`
    : '';
  return first && describeVerdict(snapshot, first) + missed;
}

/** Undefined if the series was not selected under that code. */
export function whyIn(snapshot: Snapshot, series: string): string | undefined {
  const candidate = candidateOf(snapshot, series);
  if (!candidate?.selected) return undefined;
  const admission = candidate.verdicts.findLast(({ pass, admits }) => pass && admits);
  if (admission) return `admitted by ${describeVerdict(snapshot, admission)}`;
  if (snapshot.kind === 'reweight') return 'kept, as a reweight keeps its members';
  const place = lastRanking(snapshot, candidate);
  return `passes every rule${place ? `, placed ${place.place} in "${inEnglish(stepOf(snapshot, place.step).title)}"` : ''}`;
}
