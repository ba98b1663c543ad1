import type {
  CURRENCIES,
  DECISION_ACTIONS,
  EVENT_TYPES,
  SECURITY_TYPES,
  TIERS,
  VARIANTS,
} from '../methodology/inputs.js';

export const stripAccents = (text: string): string => text.normalize('NFKD').replace(/\p{M}/gu, '');

/** A word or header without its case, accents, spaces and punctuation. */
export const fold = (text: string): string =>
  stripAccents(text)
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

/** The values a column can hold. */
export interface Vocabulary {
  /** A pattern for the texts that are stored just as they are written. */
  plain: string;
  /** Completes "is not ...". */
  expected: string;
  read(text: string): string | undefined;
}

/** From each stored value to its other spellings, separated by commas. */
function vocabulary<Value extends string>(synonyms: Record<Value, string>): Vocabulary {
  const values = Object.keys(synonyms) as Value[];
  const known = new Map(
    values.flatMap((value) => [value, ...synonyms[value].split(',')].map((word) => [fold(word), value])),
  );
  known.delete('');
  return {
    plain: values.join('|'),
    expected: `one of ${values.join(', ')}`,
    read: (text) => known.get(fold(text)),
  };
}

/** A column of whole numbers with gaps comes out of pandas as 1.0. */
const withoutFraction = (text: string): string => text.replace(/^(\d+)[.,]0+$/, '$1');

const numbered = (words: Vocabulary): Vocabulary => ({
  ...words,
  read: (text) => (/^\d[.,]|^-/.test(withoutFraction(text)) ? undefined : words.read(withoutFraction(text))),
});

export const FLAG: Vocabulary = {
  ...numbered(vocabulary({ true: 't, 1, yes, y, sí, s, verdadero, v, x', false: 'f, 0, no, n, falso' })),
  expected: 'true or false (or yes/no, sí/no, 1/0)',
};

export const SECURITY_TYPE = vocabulary<(typeof SECURITY_TYPES)[number]>({
  equity: 'equities, stock, share, common stock, acción, acciones, capitales, renta variable',
  fibra: 'fibras, reit',
  mortgage_trust: 'fideicomiso hipotecario, fideicomisos hipotecarios',
  adr: 'adrs, ads',
});

export const EVENT_TYPE = vocabulary<(typeof EVENT_TYPES)[number]>({
  dividend:
    'cash dividend, dividendo, dividendo en efectivo, dividendo ordinario, cash, regular cash, interim, final',
  special_dividend: 'extraordinary dividend, dividendo especial, dividendo extraordinario, special cash',
  capital_return: 'return of capital, reembolso, reembolso de capital',
  split: 'stock split, desdoblamiento',
  stock_dividend: 'dividendo en acciones',
  rights: 'rights issue, rights offering, suscripción, derechos, oferta de derechos',
  spin_off: 'escisión',
  conversion: 'canje',
  merger: 'acquisition, fusión, adquisición',
  delisting: 'desliste, deslistado',
  dividend_cancelled: 'dividend canceled, cancelled dividend, dividendo cancelado, cancelación de dividendo',
});

/** Single letters are left out: C is "cancelled" in one feed and "confirmed" in another. */
export const TRADE_STATUS = vocabulary({
  ok: `valid, active, normal, regular, new, done, traded, executed, filled, matched, confirmed, completed, settled,
    vigente, válida, válido, activa, activo, alta, ejecutada, ejecutado, confirmada, confirmado, liquidada, liquidado`,
  cancelled: `canceled, cancel, cancellation, cxl, bust, busted, broken, void, voided, deleted, annulled, reversed,
    cancelada, cancelado, cancelación, anulada, anulado, baja`,
});

export const TIER = vocabulary<(typeof TIERS)[number]>({
  alta: 'high',
  media: 'medium',
  baja: 'low',
  minima: 'minimum, minimal',
});

export const VARIANT = vocabulary<(typeof VARIANTS)[number]>({
  pr: 'price, price return, precio, rendimiento sobre precio',
  tr: 'total, total return, rt, rendimiento total',
  ntr: 'net, net return, net total return, neto, rendimiento total neto',
});

export const CURRENCY = vocabulary<(typeof CURRENCIES)[number]>({
  MXN: 'peso, pesos, M.N., MX$, MXP, peso mexicano, pesos mexicanos, Mexican peso',
  USD: 'dollar, dollars, dólar, dólares, US$',
});

export const ACTION = vocabulary<(typeof DECISION_ACTIONS)[number]>({
  add: 'addition, include, inclusion, agregar, añadir, incluir, alta, incorporar, entrada',
  remove:
    'removal, delete, deletion, drop, exclude, exclusion, eliminar, excluir, quitar, retirar, baja, salida',
  move: `move review, move date, postpone, postpone review, reschedule, reschedule review, defer, delay,
    mover, posponer, aplazar, diferir, reprogramar`,
});

export const ADR_LEVEL = numbered(
  vocabulary({
    1: 'I, level 1, level I, nivel 1, nivel I',
    2: 'II, level 2, level II, nivel 2, nivel II',
    3: 'III, level 3, level III, nivel 3, nivel III',
  }),
);

const COUNTRIES = vocabulary({
  MX: 'MEX, Mexico, Méjico',
  CN: 'CHN, China, PRC',
  BR: 'BRA, Brazil, Brasil',
  US: 'USA, United States, Estados Unidos, EEUU, EUA',
  HK: 'HKG, Hong Kong',
  TW: 'TWN, Taiwan',
  CA: 'CAN, Canada',
  ES: 'ESP, Spain, España',
  GB: 'GBR, UK, United Kingdom, Reino Unido',
  AR: 'ARG, Argentina',
  CL: 'CHL, Chile',
  CO: 'COL, Colombia',
  PE: 'PER, Peru',
  IN: 'IND, India',
  JP: 'JPN, Japan, Japón',
  KY: 'CYM, Cayman Islands, Islas Caimán',
  LU: 'LUX, Luxembourg, Luxemburgo',
});

export const COUNTRY: Vocabulary = {
  plain: COUNTRIES.plain,
  expected: 'a known country; write its two-letter ISO code',
  read: (text) => COUNTRIES.read(text) ?? (/^[a-z]{2}$/i.test(text) ? text.toUpperCase() : undefined),
};

export const INDUSTRY: Vocabulary = {
  plain: '[1-9][0-9]{0,7}',
  expected: 'a BMV industry code such as 3411',
  read: (text) =>
    /^0*([1-9]\d{0,7})$/.exec(withoutFraction(text.replace(/^(\d\d?)[., ](\d{3})$/, '$1$2')))?.[1],
};

const INDEX_NAMES = vocabulary({
  ipc: 'MXX, MEXBOL, IPC México, BMV:ME',
  irt: 'IPC TR, IPC Total Return, IPC Rendimiento Total',
  compmx: 'IPC CompMx',
  largecap: 'IPC LargeCap',
  midcap: 'IPC MidCap',
  smallcap: 'IPC SmallCap',
  sustentable: 'IPC Sustentable',
});

/** Any id is accepted, since users define indices of their own. */
export const INDEX: Vocabulary = {
  plain: `inmex|${INDEX_NAMES.plain}`,
  expected: 'an index id such as ipc',
  read(text) {
    const name = stripAccents(text)
      .toLowerCase()
      .replace(/^s&p[ /_]?bmv[ _]*| index$| \(mxn\)$|@official$/g, '');
    const id = name.replaceAll(' ', '-');
    return INDEX_NAMES.read(name) ?? (/^[a-z0-9][\w.-]*$/.test(id) ? id : undefined);
  },
};
