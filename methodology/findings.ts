import { listDays, type Day } from './dates.js';

const WORDING = {
  'missing-day': 'No rows at all on business day(s)',
  'holiday-trading': 'Trading on a day the calendar has as closed, which measures leave out:',
  'no-volume-day': 'Every volume is zero on',
  'repeated-day': 'Every close and volume repeats the day before on',
  'no-volume-run': '{series} usually trades every day but shows no volume on',
  'dead-feed': '{series} has had one close and no volume for ten days running on',
  'stale-price': '{series} has a stale close on',
  'possible-split': '{series} jumps like an unrecorded split on',
  'price-jump': '{series} moves far more than it usually does on',
  'price-spike': '{series} comes back from a lone odd close on',
  rescaled: '{series} has a seam between two downloads on',
  'close-off-holdings': '{series} closes far from its price in the holdings file of',
  'split-mismatch':
    '{series} does not move as its recorded split implies, so closes may be split-adjusted or the event wrong, on',
  'payment-mismatch': '{series} does not fall by its payment of',
  'event-mismatch': '{series} does not move as its event implies on',
  'conversion-mismatch': '{series} is not worth what was converted into it on',
  'spin-off-mismatch': '{series} did not fall by what its spin-off is first worth on',
  'repeated-event': '{series} has the same event again on',
  'exit-price': '{series} leaves at a price far from its last close on',
  'traded-after-exit': '{series} should be gone, but trades on',
  'odd-value': '{series} has a traded value far from close x volume on',
  'unknown-volume': '{series} has a close but no known volume on',
  'volume-jump': '{series} has changed its scale of trading by',
  'share-jump': '{series} has a share count that no event explains on',
  'float-jump': '{series} has a float far from the one before on',
  'implausible-count': '{series} has floating shares that do not fit its trading up to',
  'statement-jump': '{series} has a statement out of proportion to the one before on',
  'score-jump': '{series} has a score out of proportion to the one before on',
  'fx-jump': 'The exchange rate jumps on',
  'rate-jump': 'The TIIE jumps on',
  'level-jump': 'The official {index} level jumps on',
  'member-without-data': '{series} is an official {index} member with no data on',
  'late-review': 'The official {index} members change outside the review calendar by',
};

/** A flaw in the data that does not stop a load. */
export interface Finding {
  code: keyof typeof WORDING;
  /** Absent when the whole market is affected. */
  series?: string;
  index?: string;
  /** In order. Each is evident from the data up to that day, so later data never changes an earlier snapshot. */
  dates: Day[];
  detail?: string;
  /** The figure as loaded over the one that would fit. */
  factor?: number;
  /** The first day that it spoils, if that is before it shows. */
  since?: Day;
}

export function describeFinding({ code, series = '', index = '', dates, detail }: Finding): string {
  const wording = WORDING[code].replace(/\{(series|index)\}/g, (_, name) =>
    name === 'series' ? series : index,
  );
  return `${wording} ${listDays(dates, 5)}${detail ? ` (${detail})` : ''}.`;
}

const PHRASES = Object.values(WORDING)
  .filter((wording) => wording.startsWith('{series}'))
  .map((wording) => wording.split(/\{\w+\}/).at(-1) ?? '');

/** Snapshots keep every finding among their warnings. Screens show those of single series by their effect instead. */
export const isSeriesFinding = (warning: string): boolean =>
  PHRASES.some((phrase) => warning.includes(phrase));

/** The findings cut to the days from `from` to `to`. */
export function findingsBetween(findings: readonly Finding[], from: Day, to: Day): Finding[] {
  return findings
    .map((finding) => ({ ...finding, dates: finding.dates.filter((day) => day >= from && day <= to) }))
    .filter(({ dates }) => dates.length > 0);
}

/** One stretch of a finding's days, which is what a person accepts. */
export interface Episode extends Finding {
  /** Its code, subject and first day, as `share-jump:WALMEX*:2019-04-01`. */
  id: string;
  /** The first day that it spoils, and the last on which it shows. */
  first: Day;
  last: Day;
}

const DAY_MS = 86_400_000;

/** A series' episode outlasts the month between two holdings files. One of the whole market ends within a week. */
export function episodesOf(finding: Finding): Episode[] {
  const { code, series, index, since, dates } = finding;
  const longestGap = (series ? 40 : 7) * DAY_MS;
  const stretches: Day[][] = [];
  dates.forEach((day, i) => {
    if (i > 0 && Date.parse(day) - Date.parse(dates[i - 1] ?? day) <= longestGap) stretches.at(-1)?.push(day);
    else stretches.push([day]);
  });
  return stretches.map((days) => {
    const [first = '', last = first] = [days[0], days.at(-1)];
    const id = [code, series ?? index, first].filter(Boolean).join(':');
    return { ...finding, dates: days, id, first: since ?? first, last };
  });
}
