// The records of formats 1 and 2 in today's shapes. They are converted as they are read, and never written again.

import type { Effect } from '../../methodology/effects/effect.js';
import type { Finding } from '../../methodology/findings.js';
import type { Notice, Text } from '../../notices/notice.js';
import { findingParts, noticeOf } from './sentences.js';

/** How a finding was named in an effect, a hold and an acceptance. */
interface Named {
  id: string;
  detail?: string;
  message?: string;
  finding?: Notice;
}

export function upgradeNamed<Record extends { id: string; finding: Notice }>(record: Record): Record {
  const { detail, message, ...rest } = record as Named;
  if (message === undefined) return record;
  const finding = noticeOf(message);
  return {
    ...rest,
    finding: { ...finding, facts: { ...finding.facts, ...findingParts(finding.code, detail)?.facts } },
  } as Record;
}

export const upgradeFindings = (findings: (Finding & { detail?: string })[]): Finding[] =>
  findings.map(({ detail, ...finding }) =>
    finding.spoils ? finding : { ...finding, ...findingParts(finding.code, detail) },
  );

type OldEntry = { name: string; caveats?: string[]; doubts?: (Effect & { effect: number })[] };

const isOld = ({ caveats, doubts }: OldEntry): boolean => Boolean(caveats ?? doubts);

function upgradeEntry({ caveats, doubts, ...entry }: OldEntry): object {
  const effects = doubts?.map(({ effect, ...doubt }) => upgradeNamed({ ...doubt, size: effect }));
  return {
    ...entry,
    ...(caveats && { notices: caveats.map((text) => noticeOf(text)) }),
    ...(effects && { effects }),
  };
}

export const upgradeLedger = <Ledger extends { entries: OldEntry[] }>(ledger: Ledger): Ledger =>
  ledger.entries.some(isOld) ? { ...ledger, entries: ledger.entries.map(upgradeEntry) } : ledger;

const SENTENCES = new Set(['notes', 'warnings', 'note', 'message', 'cause', 'unavailable']);
/** The parts of a month-end, snapshot, period or watchlist that hold sentences. */
const HOLDERS = new Set([
  'rules',
  'steps',
  'candidates',
  'verdicts',
  'alerts',
  'changes',
  'divisorChanges',
  'entering',
  'leaving',
  'borderline',
]);

/** In place. */
export function upgradeResult(result: unknown): void {
  if (Array.isArray(result)) return result.forEach(upgradeResult);
  const fields = result as Record<string, Text | Text[]>;
  for (const [name, value] of Object.entries(fields)) {
    if (HOLDERS.has(name)) upgradeResult(value);
    else if (SENTENCES.has(name))
      fields[name] = Array.isArray(value) ? value.map((one) => noticeOf(one)) : noticeOf(value);
    else if (name === 'title' && noticeOf(value as Text).code.startsWith('step.'))
      fields[name] = noticeOf(value as Text);
  }
}
