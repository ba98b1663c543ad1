// Figures as people read them. Only for display: JSON, CSV and exports keep the exact text.
import { TIERS, type Numeric } from '../methodology/inputs.js';
import { MEASURES } from '../methodology/measures/catalogue.js';
import type { Unit } from '../methodology/measures/names.js';
import type { Check, WatchedSeries } from '../methodology/results.js';
import { ENGLISH } from '../notices/words.js';

type Figure = Numeric | number;

export function grouped(value: Figure, decimals = 0): string {
  const [whole = '', fraction] = Number(value)
    .toFixed(decimals)
    .replace(/^-(?=[0.]+$)/, '')
    .split('.');
  return whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction ? `.${fraction}` : '');
}

const SCALES = [
  [1e12, 'tn'],
  [1e9, 'bn'],
  [1e6, 'm'],
  [1e3, 'k'],
] as const;

export function money(value: Figure, decimals = 1, currency = 'MXN', words = ENGLISH): string {
  const scale = SCALES.find(([size]) => Math.abs(Number(value)) >= size);
  return `${currency} ${scale ? `${grouped(Number(value) / scale[0], decimals)} ${words.t(scale[1])}` : grouped(value, decimals - 1)}`;
}

export const percent = (value: Figure, decimals = 1): string => `${grouped(Number(value) * 100, decimals)}%`;
export const signed = (text: string): string =>
  text.startsWith('-') || !/[1-9]/.test(text) ? text : `+${text}`;
export const weight = (value: Figure): string => percent(value, 2);
export const level = (value: Figure): string => grouped(value, 2);
export const whole = (value: Figure): string => grouped(value);
export const change = (value: Figure): string => signed(percent(value, 2));
export const basisPoints = (value: Figure): string => `${grouped(Number(value) * 10_000, 1)} bp`;

/** `extra` adds decimals, to tell two close figures apart. */
export function inUnit(value: Figure | null, unit: Unit, extra = 0, words = ENGLISH): string {
  if (value === null) return words.t('none');
  switch (unit) {
    case 'money':
      return money(value, 1 + extra, 'MXN', words);
    case 'price':
      return grouped(value, 2 + extra);
    case 'percent':
      return percent(value, (Math.abs(Number(value)) < 0.01 && Number(value) !== 0 ? 2 : 1) + extra);
    case 'count':
      return grouped(value);
    case 'flag':
      return words.t(Number(value) ? 'yes' : 'no');
    case 'tier':
      return TIERS[Number(value) - 1] ?? String(value);
    case 'number':
      return String(Number(Number(value).toPrecision(4 + extra)));
  }
}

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
