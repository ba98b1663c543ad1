// What a vendor's code or label says that a thing is.
import type { Currency, Variant } from '../../methodology/inputs.js';
import { INDEX, stripAccents } from '../words.js';

export type Instrument =
  | { table: 'daily' | 'fx' }
  | { table: 'official_levels'; index?: string; variant?: Variant; currency?: Currency };

const word = (words: string): RegExp => new RegExp(`(?<![a-z\\d])\\(?(?:${words})\\)?(?![a-z\\d])`, 'i');

/** A net total return is also a total return, so it comes first. */
const VARIANT_WORDS: [Variant, RegExp][] = [
  ['ntr', word('ntr|net[ _]tr|net[ _](?:total[ _])?return|rendimiento[ _](?:total[ _])?neto')],
  ['tr', word('tr|rt|(?:gross[ _])?total[ _]?return|gross[ _]return|(?:rendimiento|retorno)[ _]total')],
  ['pr', word('pr|price[ _]return|rendimiento[ _]sobre[ _]precio')],
];
const CURRENCY_WORD = word('usd|mxn');

/** `S&P/BMV IPC (USD) (TR)` */
export function readLabel(label: string): { name: string; variant?: Variant; currency?: Currency } {
  const text = stripAccents(label);
  const [variant, words] = VARIANT_WORDS.find(([, pattern]) => pattern.test(text)) ?? [];
  const currency = CURRENCY_WORD.exec(text)?.[0].replace(/\W/g, '').toUpperCase() as Currency | undefined;
  const name = (words ? text.replace(words, '') : text).replace(CURRENCY_WORD, '').replace(/[\s_-]+/g, ' ');
  return { name: name.trim(), variant: variant ?? (word('irt').test(text) ? 'tr' : undefined), currency };
}

const MONEY = 'USD|MXN|EUR|GBP|CAD|JPY|BRL|CNY|CHF|AUD|COP|CLP|ARS';
export const CURRENCY_PAIR = new RegExp(`(?<![A-Z])(${MONEY})[-_/ ]?(${MONEY})(?![A-Z])`);

const PESOS_PER_DOLLAR = /^((\w+:)?(USD[-_/ ]?)?MXN([=.]X?|\.FOREX|( \w+)? Curncy)?|DEXMXUS)$/i;
const OUR_INDEX =
  /^(S&P.?BMV|(BMV:|INDEXBMV:|[\^.])?(MXX|MEXBOL|IPC|IRT|INMEX|IMC30)(?![a-z\d])|(INDEX)?BMV:ME$)/i;
const NO_STOCK =
  /^[\^.]|=[XF]?$|-USD$| (Index|Curncy|Comdty|Govt|Corp)$|\.(INDX|FOREX)$|^(S&P ?\d+|SPX|SP500|GSPC|DJIA?|NDX|IXIC|VIX|IBOV|BVSP|FTBIVA|DEX[A-Z]{4})$/i;

/** Nothing for what no index of ours reads: other currencies, futures and foreign indices. */
export function instrumentOf(code = ''): Instrument | undefined {
  const text = code.trim();
  if (PESOS_PER_DOLLAR.test(text)) return { table: 'fx' };
  if (!OUR_INDEX.test(text))
    return NO_STOCK.test(text) || CURRENCY_PAIR.test(text) ? undefined : { table: 'daily' };
  const { name, ...kind } = readLabel(text);
  const bare = name.replace(/^(INDEX)?BMV:(?!ME$)|^INDEX|^[\^.]|\.(MX|INDX)$/gi, '');
  return { table: 'official_levels', index: INDEX.read(bare), ...kind };
}

/** How vendors mark a listing in Mexico. */
export const MEXICAN_MARK = /^(BMV|BIVA|XMEX):|(\.MX|-MX|:MM|:BMV|:MEX| M[MF]( EQUITY)?)$/i;

const FOREIGN_MARK = new RegExp(
  [
    '\\.(SA|SN|BA|TO|NE|US|UK|LSE|OQ|DE|PA|AS|BR|MC|MI|LS|SW|VI|ST|OL|CO|HE|IR|HK|SS|SZ|KS|KQ|TW|NS|BO|AX|NZ|SI|JK|JO|TA|IS)$',
    ' [A-Z]{2} EQUITY$',
    ' (US|UN|UW|UQ|BZ|LN|GR|GY|FP|SM|JP|HK|CN)$',
    '^(NYSE|NASDAQ|AMEX|NYSEARCA|BATS|OTC|BMFBOVESPA|BVMF|LSE|LON|TSX|BME|XETR|EURONEXT|HKEX):',
  ].join('|'),
  'i',
);

export const hasForeignMark = (code: string): boolean => FOREIGN_MARK.test(code) && !MEXICAN_MARK.test(code);

/** Whether a text can only be the code of something that is quoted. */
export const isMarked = (text: string): boolean =>
  MEXICAN_MARK.test(text) || FOREIGN_MARK.test(text) || instrumentOf(text)?.table !== 'daily';
