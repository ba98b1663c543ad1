import type { Notice } from '../notices/notice.js';
import { daysBetween, type Day } from './dates.js';

/** What a finding spoils, which decides how its effect is estimated. Each check says so for its own codes. */
export const SPOILS = [
  'close', // a wrong close or event: one day's return, and the weights from then on
  'jump', // the same, unless the close comes back
  'spike', // a close that has come back
  'payment', // one day's return alone
  'count', // the series' size, for as long as the row stands
  'scale', // the series' size on the finding's days
  'idle', // its closes stand still, and its liquidity is understated
  'stale', // its closes stand still
  'value', // its liquidity, if enough days are wrong
  'volumes', // its liquidity
  'gone', // it is left out
  'unpriced', // an official member is left out
  'statements', // these three are inputs that only some rules read
  'scores',
  'rates',
  'fx',
  'start', // the level at which an index starts
  'calendar', // the day of a review, which only official lists show
  'nothing', // it refuses or warns by itself, or moves nothing
] as const;
export type Spoils = (typeof SPOILS)[number];

/** Something in the data that looks wrong but may be true, so that it does not stop a load. */
export interface Finding extends Notice {
  /** Each is evident from the data up to that day, so later data never changes an earlier snapshot. */
  dates: Day[];
  spoils: Spoils;
  /** The figure as loaded over the one that would fit. */
  factor?: number;
  /** The first day that it spoils, if that is before it shows. */
  since?: Day;
}

export const firstSpoiled = ({ since, dates }: Finding): Day => since ?? dates[0] ?? '';
export const lastShown = ({ dates }: Finding): Day => dates.at(-1) ?? '';

/** Its code, subject and first day, as `share-jump:WALMEX*:2019-04-01`. */
export const idOf = ({ code, series, index, dates }: Notice): string =>
  [code, series ?? index, dates?.[0]].filter(Boolean).join(':');

/** Snapshots keep every finding among their warnings. Screens show those of single series by their effect instead. */
export const isSeriesFinding = (warning: Notice): boolean =>
  'spoils' in warning && warning.series !== undefined;

/** The findings cut to the days from `from` to `to`. */
export function findingsBetween(findings: readonly Finding[], from: Day, to: Day): Finding[] {
  return findings
    .map((finding) => ({ ...finding, dates: finding.dates.filter((day) => day >= from && day <= to) }))
    .filter(({ dates }) => dates.length > 0);
}

/**
 * A finding cut where its days lie far apart. A stretch is what has an effect, and what a person accepts.
 * A series' stretch outlasts the month between two holdings files. One of the whole market ends within a week.
 */
export function stretchesOf(finding: Finding): Finding[] {
  const stretches: Day[][] = [];
  for (const day of finding.dates) {
    const last = stretches.at(-1);
    if (last && daysBetween(last.at(-1) ?? day, day) <= (finding.series ? 40 : 7)) last.push(day);
    else stretches.push([day]);
  }
  return stretches.map((dates) => ({ ...finding, dates }));
}
