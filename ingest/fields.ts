import { FUNDAMENTAL_FIELDS, type FundamentalField } from '../methodology/inputs.js';
import type { TableName } from '../store/data/tables.js';
import * as words from './words.js';

/** A column of an input table as a file gives it. sql/load/rows/ completes and checks the values. */
export interface Field {
  name: string;
  /** A `code` is text that is looked up later; a `fraction` may be written as a percentage. */
  kind: 'text' | 'code' | 'day' | 'month' | 'time' | 'number' | 'count' | 'fraction' | words.Vocabulary;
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

const DATE =
  'fecha, trade date, fecha de operación, as of, as of date, día, day, datetime, timestamp, fecha y hora';
const SERIES = `serie, ticker, symbol, símbolo, emisora y serie, emisora serie, clave, clave de cotización,
  clave de pizarra, instrumento, instrument, security`;
const ISSUER = 'emisora, emisor, clave de emisora, clave emisora, company, empresa';
const VOLUME =
  'volumen, vol, volumen operado, acciones operadas, títulos operados, títulos, quantity, qty, cantidad';
const CLOSE =
  'cierre, precio de cierre, precio cierre, close price, closing price, último, último precio, last, px last';

/** A header that says which date it is beats a plain one: "Ex date" before "Date". */
const date = (specific = ''): Field => ({
  ...field('date', 'day'),
  headers: folded(`${specific}, date, ${DATE}`),
});
const known = date('known, known on, published, filed, fecha de publicación');
const series = field('series', 'code', `${SERIES}, emisora`);
const issuerOrSeries = field('issuer', 'code', `${ISSUER}, series, ${SERIES}`);
const index = field('index', words.INDEX, 'índice, index id');
const currency = field('currency?', words.CURRENCY, 'moneda, divisa, ccy');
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
  ],
  daily: [
    date(),
    series,
    field('close', 'number', `${CLOSE}, price, precio`),
    field('volume', 'count', `${VOLUME}, px volume`),
    field(
      'value?',
      'number',
      'importe, importe operado, valor operado, monto, traded value, value traded, turnover, valor',
    ),
    field(
      'cross_volume?',
      'count',
      'volumen cruzado, volumen de cruces, volumen de cruce, volumen cruces, volumen cruce, crossed volume',
    ),
    field(
      'cross_value?',
      'number',
      'importe cruzado, importe de cruces, importe de cruce, importe cruces, importe cruce, valor cruzado, crossed value',
    ),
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
    date('ex date, fecha ex, fecha ex-derecho, ex-derecho, fecha ex-cupón'),
    series,
    field('type', words.EVENT_TYPE, 'tipo, event, event type, evento, tipo de evento, derecho'),
    field('amount?', 'number', 'monto, importe, monto por acción, importe por acción'),
    field('ratio?', 'number', 'proporción, factor, razón, relación'),
    price,
    field('other?', 'code', 'otra, otro, otra serie, other series, new series, nueva serie, acquirer'),
    currency,
    field('regular?', words.FLAG, 'ordinario, recurrente'),
  ],
  fx: [
    date(),
    field('rate', 'number', 'tipo de cambio, tipo cambio, tc, spot, usdmxn, exchange rate, tasa, fx'),
    field('fixing?', 'number', 'fix, tipo de cambio fix'),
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
  ],
  official_levels: [
    index,
    date(),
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
  kind === 'number' || kind === 'count' || kind === 'fraction';

/** The folded headers of a column of `daily`. */
export const headersOf = (column: string): string[] =>
  FIELDS.daily.find(({ name }) => name === column)?.headers ?? [];

export const KNOWN_HEADERS = new Set(
  Object.values(FIELDS).flatMap((fields) => fields.flatMap(({ headers }) => headers)),
);
