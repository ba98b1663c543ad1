// A rule's check as a person reads it.
import { MEASURES } from '../../methodology/measures/catalogue.js';
import type { Unit } from '../../methodology/measures/names.js';
import type { Check, WatchedSeries } from '../../methodology/results.js';
import { ENGLISH } from '../../notices/words.js';
import { inUnit, percent, signed, whole } from '../units.js';

const OTHER_SUBJECTS = {
  place: { label: 'place', unit: 'count' },
  position: { label: 'share of the index held by larger issuers', unit: 'percent' },
} as const;

export const subjectOf = (measure: Check['measure']): { label: string; unit: Unit } =>
  measure === 'place' || measure === 'position' ? OTHER_SUBJECTS[measure] : MEASURES[measure];

const SIGNS = { min: '≥', max: '≤', above: '>', below: '<' };

/** A check's value and threshold, with enough decimals that unequal ones do not look equal. */
export function checkFigures(
  { measure, value, test, threshold }: Check,
  words = ENGLISH,
): {
  value: string;
  threshold: string;
} {
  const { unit } = subjectOf(measure);
  let extra = 0;
  while (extra < 6 && value !== threshold && inUnit(value, unit, extra) === inUnit(threshold, unit, extra))
    extra++;
  const [shown, bar] = [inUnit(value, unit, extra, words), inUnit(threshold, unit, extra, words)];
  if (unit === 'flag')
    return { value: shown, threshold: test === 'max' && Number(threshold) === 1 ? words.t('any') : bar };
  return {
    value: shown,
    threshold: unit === 'tier' ? words.t('{0} or better', bar) : `${SIGNS[test]} ${bar}`,
  };
}

export function describeCheck(check: Check): string {
  const { value, threshold } = checkFigures(check);
  return `${subjectOf(check.measure).label} ${value}, needs ${threshold}${check.buffer ? " (member's buffer)" : ''}`;
}

/** How far a watched series is from its threshold: in places for a ranking, else as a share of the threshold. */
export function distanceOf({ check, distance }: WatchedSeries, words = ENGLISH): string {
  if (check?.measure === 'place') {
    const places = Number(check.value) - Number(check.threshold);
    return words.t(Math.abs(places) === 1 ? '{0} place' : '{0} places', signed(whole(places)));
  }
  return distance ? signed(percent(distance)) : '';
}
