// What a header says of its column besides the name: "Importe (miles de pesos)", "Amount USD".
import { LRUCache } from 'lru-cache';
import { cached } from '../../methodology/collections.js';
import { Refusal } from '../../methodology/errors.js';
import { FUNDAMENTAL_FIELDS, type Currency } from '../../methodology/inputs.js';
import type { TableName } from '../../store/data/tables.js';
import { IN_MONEY, isNumeric, type Field } from '../fields.js';
import { shorten } from '../reasons.js';
import { fold, stripAccents } from '../words.js';

export interface Unit {
  /** What each value is multiplied by. */
  scale?: number;
  currency?: Currency;
}

/** Longer phrases come first. */
const UNITS: [words: string, unit: Unit | 'unclear' | 'foreign'][] = [
  ['miles de millones|mil millones|billions?|bn|bln', { scale: 1e9 }],
  ['mmdp', { scale: 1e9, currency: 'MXN' }],
  ['mdp', { scale: 1e6, currency: 'MXN' }],
  ['mdd', { scale: 1e6, currency: 'USD' }],
  [
    "millones|millon|millions?|mills?|mlns?|mio|mm|(?:x ?)?1[,. ]?000[,. ]?000|['’]?000[,.'’]000s?|(?:x ?)?1e6",
    { scale: 1e6 },
  ],
  ["miles|mil|thousands?|thous|ths|k|(?:x ?)?1[,. ]?000s?|['’]?000['’]?s?|(?:x ?)?1e3", { scale: 1e3 }],
  ['mxn|mxp|mx\\$|pesos(?: mexicanos)?|m\\.n\\.?|moneda nacional', { currency: 'MXN' }],
  ['mn', { scale: 1e6 }],
  ['usd|us\\$|(?:us )?dollars?|dolares|dlls?', { currency: 'USD' }],
  ['eur|euros?|€|gbp|£|cad|brl|cny|rmb|hkd|jpy|chf|udis', 'foreign'],
  // M is a thousand to some and a million to others, and a billón is not a billion.
  ['m|billones|cientos|hundreds|lots|lotes|centavos|cents', 'unclear'],
];

const PATTERNS = UNITS.map(
  ([words, unit]) =>
    [
      new RegExp(
        `(?<![a-z\\d])(?:(?:en|in|de|of) )?(?:${words})(?![a-z\\d])(?: (?:de|of) (?:acciones|titulos|shares))?`,
        'gi',
      ),
      unit,
    ] as const,
);

const PLAIN_UNIT = /\([dmya]{2,4}[-/.][dmya]{2,3}[-/.][dmya]{2,4}\)|\bpct$|^\d[a-z]?\. (?=[a-z])/gi;

function parseHeader(cell: string) {
  let name = stripAccents(cell)
    .trim()
    .replace(PLAIN_UNIT, '')
    .replaceAll('_', ' ')
    .replace(/([a-z])([A-Z])/g, '$1 $2');
  const units: { words: string; unit: (typeof UNITS)[number][1] }[] = [];
  for (const [pattern, unit] of PATTERNS) {
    name = name.replace(pattern, (words) => {
      units.push({ words, unit });
      return ' ';
    });
  }
  return { name, units };
}

/** The files of a load mostly share their headers. */
const KEYS = new LRUCache<string, string>({ max: 5000 });

/** A header without its case, accents, punctuation and units. */
export const headerKey = (cell: string): string =>
  cached<string, string>(KEYS, cell, () => {
    const { name, units } = parseHeader(cell);
    const key = fold(name) || fold(cell);
    const isMoney = cell.includes('$') || units.some(({ unit }) => typeof unit === 'object' && unit.currency);
    return (isMoney && IN_MONEY.get(key)) || key;
  });

export const hasUnit = (cell: string): boolean => parseHeader(cell).units.length > 0;

const COUNTS = ['volume', 'cross_volume', 'shares', 'index_shares'];
const TOTALS: string[] = ['value', 'cross_value', ...FUNDAMENTAL_FIELDS];
const PRICES = ['close', 'price', 'amount', 'level'];
/** The tables that can hold dollars, in a column of their own or by series. */
const IN_DOLLARS: TableName[] = ['events', 'official_levels', 'daily', 'trades'];

/** The unit of a column, or a refusal if its header names one that cannot be applied. */
export function unitOf(table: TableName, field: Field, header: string): Unit {
  const found: Unit = {};
  if (!isNumeric(field)) return found;
  const refusal = (cause: string): Refusal => new Refusal(`column ${shorten(header)}: ${cause}.`);
  const isPrice = PRICES.includes(field.name);
  const isMoney = isPrice || TOTALS.includes(field.name);
  for (const { words, unit: named } of parseHeader(header).units) {
    // In capitals it is also "moneda nacional", and no price is in millions.
    const isPesos = /MN$/.test(words) && (isMoney || table === 'fx');
    const unit = isPesos ? (TOTALS.includes(field.name) ? 'unclear' : { currency: 'MXN' as const }) : named;
    if (unit === 'foreign') throw refusal(`is in ${words}, but only pesos and US dollars can be loaded`);
    if (unit === 'unclear' || (unit.scale && found.scale))
      throw refusal(`"${words}" is not a clear unit. Write "thousands" or "millions", or give whole units`);
    if (unit.scale && !COUNTS.includes(field.name) && !TOTALS.includes(field.name))
      throw refusal(`says "${words}", but ${field.name} cannot be scaled. Give it in whole units`);
    // An exchange rate names both currencies.
    if (unit.currency && table === 'fx') continue;
    if (unit.currency && !isMoney)
      throw refusal(`is in ${words}, but ${field.name} is not an amount of money`);
    if (unit.currency && found.currency && unit.currency !== found.currency)
      throw refusal('names two currencies');
    if (unit.currency === 'USD' && !IN_DOLLARS.includes(table))
      throw refusal(`is in dollars, but ${table} takes pesos`);
    Object.assign(found, unit);
  }
  return found;
}

/** A title such as "Cifras en miles de pesos" does not say which columns it means. */
export function checkTitleUnits(
  titles: readonly string[],
  columns: readonly (Unit & { field: Field })[],
): void {
  const title = titles.find((text) =>
    /\b(en|in) (miles|millones|thousands|millions|billions)\b|\b(miles|millones) de (pesos|acciones)/i.test(
      text,
    ),
  );
  const scalable = columns.filter(({ field }) => COUNTS.includes(field.name) || TOTALS.includes(field.name));
  if (!title || scalable.length === 0 || scalable.some(({ scale }) => scale)) return;
  throw new Refusal(
    `says "${shorten(title.trim())}", but not of which columns. Put the unit in their headers, as in "${scalable[0]?.field.name} (thousands)".`,
  );
}
