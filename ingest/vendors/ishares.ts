// An iShares fund's holdings. The date is in a title row, and the share counts are the fund's own.
import { headersOf } from '../fields.js';
import { looksDated } from '../read/days.js';
import { columnOf, position, titlesOf, type Download, type Vendor } from './vendor.js';

export const NOT_STOCK = 'cash|efectivo|liquidez|money|dinero|futur|forward|^fx$';
const NEEDLESS =
  /^(valor(demercado|nominal)|(market|notional)value|bolsa.*|exchange|ubicacion|location|mercadodedivisas|marketcurrency|tipodecambio|fxrate|moneda|currency|precio|price)$/;
const SEDOL = /^[\dB-Z]{6}\d$/;

export const assetClassOf = ({ keys }: Download): number | undefined =>
  position(keys, 'clasedeactivo', 'assetclass');

export const ishares: Vendor = {
  read(download) {
    const { name, header, keys, rows, request, named } = download;
    const at = (column: string): number | undefined => columnOf(download, 'constituents', column);
    const [series, weight, assetClass] = [at('series'), at('weight'), assetClassOf(download)];
    if (series === undefined || weight === undefined || assetClass === undefined) return undefined;
    if (named && named !== 'constituents') return undefined;
    const titles = titlesOf(header);
    // A fund that reports in dollars gives its prices in them.
    const currency = columnOf(download, 'daily', 'currency') ?? -1;
    const stocks = rows.filter((row) => row[assetClass] && !new RegExp(NOT_STOCK, 'i').test(row[assetClass]));
    const inPesos = stocks.every((row) => (row[currency]?.trim() || 'MXN') === 'MXN');
    // The Spanish site has left out the SEDOL's header.
    const sedol = keys.findIndex((key, place) => !key && stocks.some((row) => SEDOL.test(row[place] ?? '')));
    const block = {
      index: at('index') ?? request.index ?? (/naftrac/i.test([name, ...titles].join()) ? 'ipc' : undefined),
      date: at('date') ?? titles.find(looksDated),
      series,
      weight,
      index_shares: position(
        keys,
        'shares',
        ...headersOf('shares', 'shares'),
        ...headersOf('daily', 'volume'),
      ),
      price: inPesos ? at('price') : undefined,
      name: at('name'),
      isin: at('isin'),
      sedol: at('sedol') ?? (sedol < 0 ? undefined : sedol),
      sector: at('sector'),
    };
    const skip = `regexp_matches(c${assetClass}, '(?i)${NOT_STOCK}')`;
    const known = [assetClass, ...keys.flatMap((key, place) => (NEEDLESS.test(key) ? place : []))];
    const warnings = inPesos ? [] : ['Its prices are not all in pesos, and were not kept.'];
    return [{ kind: 'holdings', table: 'constituents', blocks: [block], skip, known, warnings }];
  },
};
