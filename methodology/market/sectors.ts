import type { Security } from '../inputs.js';

/** By the first digit of the BMV's industry code (Apéndice I), from 1. */
const SECTORS = [
  'Energy',
  'Materials',
  'Industrials',
  'Consumer discretionary',
  'Consumer staples',
  'Health care',
  'Financials',
  'Information technology',
  'Telecommunication services',
  'Utilities',
];

/** As NAFTRAC's holdings name them. */
const IN_HOLDINGS = new Map([
  ['energía', 'Energy'],
  ['materiales', 'Materials'],
  ['industriales', 'Industrials'],
  ['consumo discrecional', 'Consumer discretionary'],
  ['productos básicos de consumo', 'Consumer staples'],
  ['cuidado de la salud', 'Health care'],
  ['financieros', 'Financials'],
  ['tecnología de la información', 'Information technology'],
  ['comunicación', 'Telecommunication services'],
  ['telecomunicaciones', 'Telecommunication services'],
  ['servicios', 'Utilities'],
  ['inmobiliario', 'Real estate'],
]);

type Classified = Pick<Security, 'sector' | 'industry'>;

/** The sector as it was loaded, or else that of the industry code. */
export const sectorOf = ({ sector, industry }: Classified): string | null =>
  sector ?? SECTORS[Math.floor(Number(industry) / 1000) - 1] ?? null;

/** For adding up weights: a sector has one name, whether a fund's holdings or an industry code gave it. */
export function sectorGroupOf(security: Classified | undefined): string {
  const sector = (security && sectorOf(security)) ?? 'Unclassified';
  return IN_HOLDINGS.get(sector.toLowerCase()) ?? sector;
}
