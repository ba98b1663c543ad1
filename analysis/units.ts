// Figures as people read them. Only for display: JSON, CSV and exports keep the exact text.
import { type Numeric, TIERS } from '../methodology/inputs.js';
import type { Unit } from '../methodology/measures/names.js';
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
