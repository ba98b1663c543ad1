import { listDays, type Day } from './dates.js';

const WORDING = {
  'missing-day': () => 'No rows at all on business day(s)',
  'holiday-trading': () => 'Trading on a day the calendar has as closed, which measures leave out:',
  'no-volume-day': () => 'Every volume is zero on',
  'repeated-day': () => 'Every close and volume repeats the day before on',
  'no-volume-run': ({ series }) => `${series} usually trades every day but shows no volume on`,
  'stale-price': ({ series }) => `${series} has a stale close on`,
  'possible-split': ({ series }) => `${series} jumps like an unrecorded split on`,
  'split-mismatch': ({ series }) =>
    `${series} does not move as its recorded split implies, so closes may be split-adjusted or the event wrong, on`,
  'odd-value': ({ series }) => `${series} has a traded value far from close x volume on`,
  'member-without-data': ({ series, index }) => `${series} is an official ${index} member with no data on`,
  'late-review': ({ index }) => `The official ${index} members change outside the review calendar by`,
} satisfies Record<string, (finding: { series?: string; index?: string }) => string>;

/** A flaw in the market data that does not stop a run. */
export interface Finding {
  code: keyof typeof WORDING;
  /** Absent when the whole market is affected. */
  series?: string;
  index?: string;
  /** In order. Each is evident from the data up to that day, so later data never changes an earlier snapshot. */
  dates: Day[];
  detail?: string;
}

export function describeFinding(finding: Finding): string {
  const detail = finding.detail ? ` (${finding.detail})` : '';
  return `${WORDING[finding.code](finding)} ${listDays(finding.dates, 5)}${detail}.`;
}

/** The findings cut to the days from `from` to `to`. */
export function findingsBetween(findings: readonly Finding[], from: Day, to: Day): Finding[] {
  return findings
    .map((finding) => ({ ...finding, dates: finding.dates.filter((day) => day >= from && day <= to) }))
    .filter(({ dates }) => dates.length > 0);
}
