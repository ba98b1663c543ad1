import { FUNDAMENTAL_FIELDS, type FundamentalField } from '../methodology/inputs.js';
import type { TableName } from '../store/data/tables.js';
import * as words from './words.js';

/** A column of an input table as a file gives it. sql/load/rows/ completes and checks the values. */
export interface Field {
  name: string;
  /** A `code` is text that is looked up later. A `fraction` may be a percentage, and a `ratio` also 2:1. */
  kind:
    'text' | 'code' | 'day' | 'month' | 'time' | 'number' | 'count' | 'fraction' | 'ratio' | words.Vocabulary;
  required: boolean;
  /** Folded headers, the best first. */
  headers: string[];
}

const folded = (headers: string): string[] => headers.split(',').map(words.fold).filter(Boolean);

/** `name` ends in `?` if the column is optional. */
const field = (name: string, kind: Field['kind'], headers = ''): Field => ({
  name: name.replace('?', ''),
  kind,
  required: !name.endsWith('?'),
  headers: folded(`${name}, ${headers}`),
});

const DATE = `fecha, trade date, fecha de operación, as of, as of date, día, day, datetime, timestamp, fecha y hora,
  dates, observation date, ref date, exchange date`;
const SERIES = `serie, ticker, symbol, símbolo, emisora y serie, emisora serie, clave, clave de cotización,
  clave de pizarra, instrumento, instrument, security, ric`;
const ISSUER = 'emisora, emisor, clave de emisora, clave emisora, company, empresa';
const VOLUME = `volumen, vol, volumen operado, acciones operadas, títulos operados, títulos, quantity, qty, cantidad,
  px volume, acvol uns, traded volume, total volume`;
const CROSS_VOLUME =
  'volumen cruzado, volumen de cruces, volumen de cruce, volumen cruces, volumen cruce, crossed volume';
const CLOSE = `cierre, precio de cierre, precio cierre, close price, closing price, último, último precio, last, px last,
  price close, last price, close last, trdprc 1`;
const DIVIDEND = `dividends, dividend, dividendo, dividendos, dividend amount, div cash, cash dividend, cash dividends,
  dividend per share, dividendo por acción, monto del dividendo, gross dividend amount, ex dividend, div, dps`;
const SPLIT =
  'stock splits, stock split, splits, split, split ratio, split factor, split coefficient, factor de split, desdoblamiento';
const DIVIDEND_CURRENCY = 'dividends fx, dividend fx, dividend currency, moneda del dividendo';
const CURRENCY =
  'moneda, divisa, ccy, crncy, currency code, trading currency, price currency, moneda de cotización';

/** A header that says which date it is beats a plain one: "Ex date" before "Date". */
const date = (specific = ''): Field => ({
  ...field('date', 'day'),
  headers: folded(`${specific}, date, ${DATE}`),
});
const known = date('known, known on, published, filed, fecha de publicación');
const series = field('series', 'code', `${SERIES}, emisora`);
const issuerOrSeries = field('issuer', 'code', `${ISSUER}, series, ${SERIES}`);
const index = field('index', words.INDEX, 'índice, index id');
const currency = field('currency?', words.CURRENCY, CURRENCY);
/** It is not stored, but must be that of the series. */
const priceCurrency = field('currency?', 'code', CURRENCY);
const identifiers = [
  field('isin?', 'text', 'código isin, isin code'),
  field('sedol?', 'text', 'código sedol, sedol code'),
  field('sector?', 'text', 'gics sector, sector name'),
];
const price = field('price?', 'number', 'precio, subscription price, precio de suscripción');
const score = field(
  'score',
  'number',
  'puntaje, puntuación, calificación, bursatilidad, índice de bursatilidad',
);
const span = [
  field('from', 'day', 'desde, inicio, fecha de inicio, fecha inicio, fecha inicial, start, start date'),
  field('to?', 'day', 'hasta, fin, fecha de fin, fecha fin, fecha final, end, end date, until'),
];

const STATEMENT_HEADERS: Record<FundamentalField, string> = {
  sales: 'revenue, revenues, ventas, ingresos',
  ebit: 'operating income, utilidad de operación, utilidad operativa',
  financial_margin: 'margen financiero',
  net_income: 'earnings, utilidad neta',
  total_assets: 'assets, activo total, activos totales, activos',
  liabilities: 'total liabilities, pasivo total, pasivos totales, pasivos',
  net_operating_assets: 'noa, activos operativos netos',
  equity: 'book value, capital contable',
  debt: 'total debt, deuda, deuda total',
  cash: 'efectivo',
  preferred: 'preferred stock, acciones preferentes',
  minority_interest: 'interés minoritario, participación no controladora',
};

export const FIELDS: Record<TableName, Field[]> = {
  securities: [
    field('series', 'text', SERIES),
    field('issuer', 'text', ISSUER),
    field('type', words.SECURITY_TYPE, 'tipo, tipo de valor, tipo de instrumento, security type'),
    field('name?', 'text', 'nombre, razón social, company name'),
    field('country?', words.COUNTRY, 'país, domicile, domicilio'),
    currency,
    field('industry?', words.INDUSTRY, 'industria, subramo, sub-industry, industry code'),
    field('listed_on?', 'day', 'listed, listing date, fecha de listado, listado, fecha de inscripción'),
    field('adr_level?', words.ADR_LEVEL, 'nivel adr, nivel de adr'),
    field('withholding?', 'fraction', 'retención, withholding tax, withholding rate, tasa de retención'),
    ...identifiers,
  ],
  trades: [
    date(),
    series,
    field('price', 'number', 'precio, trade price, precio del hecho'),
    field('volume', 'count', `${VOLUME}, size, shares, acciones`),
    field('time?', 'time', 'hora, trade time, hora del hecho, timestamp, datetime, fecha y hora'),
    field('cross?', words.FLAG, 'cruce, es cruce, is cross, crossed, cross trade, cruzada, cruzado'),
    field('buyer?', 'code', 'comprador, compra, casa compradora, casa de bolsa compradora, buy broker'),
    field('seller?', 'code', 'vendedor, venta, vende, casa vendedora, casa de bolsa vendedora, sell broker'),
    field(
      'id?',
      'code',
      'folio, trade id, folio del hecho, id del hecho, número de folio, trade number, trade no, exec id',
    ),
    field('status?', words.TRADE_STATUS, 'estatus, estado, trade status, situación'),
    field('cancelled?', words.FLAG, 'canceled, is cancelled, cancelada, cancelado, anulada, anulado'),
    priceCurrency,
  ],
  daily: [
    date(),
    series,
    field('close', 'number', `${CLOSE}, price, precio`),
    field('volume?', 'count', VOLUME),
    field(
      'value?',
      'number',
      'importe, importe operado, valor operado, monto, traded value, value traded, turnover, valor, money volume',
    ),
    field('cross_volume?', 'count', CROSS_VOLUME),
    field(
      'cross_value?',
      'number',
      'importe cruzado, importe de cruces, importe de cruce, importe cruces, importe cruce, valor cruzado, crossed value, money cross volume',
    ),
    priceCurrency,
  ],
  shares: [
    date('effective date, fecha efectiva'),
    series,
    field(
      'shares',
      'count',
      'acciones en circulación, shares outstanding, outstanding shares, acciones, número de acciones, acciones inscritas',
    ),
    field(
      'float',
      'fraction',
      'free float, flotante, flotación, porcentaje flotante, acciones flotantes, capital flotante, iwf, faf',
    ),
    field('announced?', 'day', 'announced on, announcement date, anunciado, anuncio, fecha de anuncio'),
  ],
  events: [
    {
      ...date(),
      headers:
        folded(`ex date, fecha ex, fecha ex-derecho, ex-derecho, fecha ex-cupón, ex-dividend date, dividend ex date,
        fecha ex-dividendo, ex/eff date, date, ${DATE}, effective date, execution date`),
    },
    series,
    field(
      'type',
      words.EVENT_TYPE,
      'tipo, event, event type, evento, tipo de evento, derecho, dividend type, tipo de dividendo',
    ),
    field(
      'amount?',
      'number',
      `monto, importe, monto por acción, importe por acción, cash amount, ${DIVIDEND}`,
    ),
    field('ratio?', 'ratio', `proporción, factor, razón, relación, ${SPLIT}`),
    price,
    field('other?', 'code', 'otra, otro, otra serie, other series, new series, nueva serie, acquirer'),
    field('currency?', words.CURRENCY, `${DIVIDEND_CURRENCY}, ${CURRENCY}`),
    field('regular?', words.FLAG, 'ordinario, recurrente'),
  ],
  fx: [
    date(),
    field(
      'rate',
      'number',
      `tipo de cambio, tipo cambio, tc, spot, usdmxn, exchange rate, tasa, fx, dexmxus, close, ${CLOSE}`,
    ),
    field('fixing?', 'number', 'fix, tipo de cambio fix, determinación'),
    // Not stored. A download's opening rates show which day its closes belong to.
    { ...field('open?', 'number'), headers: [] },
  ],
  holidays: [
    date('holiday date'),
    field('open?', words.FLAG, 'abierto, abierta, abre, hábil'),
    field('unscheduled?', words.FLAG, 'imprevisto, no programado, inesperado'),
  ],
  suspensions: [series, ...span],
  constituents: [
    index,
    date(),
    series,
    field('weight?', 'fraction', 'peso, ponderación, index weight, peso relativo'),
    field('index_shares?', 'number', 'acciones del índice, acciones en el índice, acciones índice'),
    field('price?', 'number', 'precio'),
    field('name?', 'text', 'nombre'),
    field('derived?', words.FLAG, 'derivado, derivada'),
    ...identifiers,
  ],
  official_levels: [
    index,
    { ...date(), headers: folded(`date, ${DATE}, effective date`) },
    field('level', 'number', `nivel, index level, close, ${CLOSE}, value, valor`),
    field('variant?', words.VARIANT, 'variante, return type, tipo de rendimiento'),
    currency,
  ],
  bursatilidad: [
    field('month', 'month', 'mes, period, periodo, date, fecha'),
    series,
    score,
    field('tier?', words.TIER, 'estrato, categoría, nivel'),
  ],
  market_makers: [issuerOrSeries, ...span],
  decisions: [
    index,
    date('effective date, fecha efectiva'),
    field('action', words.ACTION, 'acción, decision'),
    { ...series, required: false },
    price,
    field('review?', 'month', 'revisión, rebalanceo'),
    field('reason', 'text', 'motivo, razón, justificación'),
  ],
  fundamentals: [
    known,
    issuerOrSeries,
    field('period', 'day', 'period end, periodo, fin de periodo, cierre del periodo'),
    ...FUNDAMENTAL_FIELDS.map((name) => field(`${name}?`, 'number', STATEMENT_HEADERS[name])),
  ],
  sustainability: [known, issuerOrSeries, score],
  rates: [date(), field('rate', 'fraction', 'tasa, tiie, tiie 28, tiie28d, tiie a 28 días')],
};

export const isNumeric = ({ kind }: Field): boolean =>
  kind === 'number' || kind === 'count' || kind === 'fraction' || kind === 'ratio';

/** The folded headers of a table's column. */
export const headersOf = (table: TableName, column: string): string[] =>
  FIELDS[table].find(({ name }) => name === column)?.headers ?? [];

/** What stands in a history of prices, whoever wrote it. */
export const QUOTE_HEADERS = {
  date: headersOf('daily', 'date'),
  series: headersOf('daily', 'series'),
  close: headersOf('daily', 'close'),
  volume: headersOf('daily', 'volume'),
  value: headersOf('daily', 'value'),
  currency: priceCurrency.headers,
  open: folded('open, apertura, px open, open price, price open, open prc, precio de apertura'),
  high: folded('high, máximo, px high, high price, price high, high 1, precio máximo'),
  low: folded('low, mínimo, px low, low price, price low, low 1, precio mínimo'),
  adjusted: folded('adj close, adjusted close, adjusted, price adjusted, close adjusted, cierre ajustado'),
  dividend: folded(DIVIDEND),
  dividendCurrency: folded(DIVIDEND_CURRENCY),
  split: folded(SPLIT),
};

/** A volume in money is a traded value, so its header is known by another name. */
export const IN_MONEY = new Map([
  ...headersOf('daily', 'volume').map((header) => [header, 'moneyvolume'] as const),
  ...headersOf('daily', 'cross_volume').map((header) => [header, 'moneycrossvolume'] as const),
]);

export const KNOWN_HEADERS = new Set([
  ...Object.values(FIELDS).flatMap((fields) => fields.flatMap(({ headers }) => headers)),
  ...Object.values(QUOTE_HEADERS).flat(),
]);

/** Known columns that can change no number. Any other that is not read is named. */
export const NEEDLESS_HEADERS = new Set([
  ...[QUOTE_HEADERS.open, QUOTE_HEADERS.high, QUOTE_HEADERS.low, QUOTE_HEADERS.adjusted].flat(),
  ...folded(`adj open, adj high, adj low, adj volume, var, change, repaired, name, nombre, descripción, description,
    note, notes, nota, notas, comment, comments, comentario, comentarios, fuente, source, isin, sedol, id, folio,
    fecha pago, fecha de pago, payment date, pay date, payable date, record date, declaration date, declared date`),
]);
