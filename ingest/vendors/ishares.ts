// An iShares fund's holdings. The date is in a title row, and the share counts are the fund's own.
import { headersOf } from '../fields.js';
import { readDay } from '../read/days.js';
import { position, type Vendor } from './vendor.js';

const NOT_STOCK = 'cash|efectivo|liquidez|money|dinero|futur|forward|^fx$';

export const ishares: Vendor = {
  read({ name, header, keys, rows, request, named }) {
    const series = position(keys, 'ticker');
    const weight = position(keys, 'peso', 'weight');
    const assetClass = position(keys, 'clasedeactivo', 'assetclass');
    if (series === undefined || weight === undefined || assetClass === undefined) return undefined;
    if (named && named !== 'constituents') return undefined;
    const title = header.head.rows
      .slice(0, header.row)
      .flatMap(({ cells }) => cells.map((cell) => cell.trim()));
    const day = title.find((cell) => /\D/.test(cell) && (readDay(cell, 'dmy') ?? readDay(cell, 'mdy')));
    // A fund that reports in dollars gives its prices in them.
    const currency = position(keys, 'moneda', 'currency') ?? -1;
    const stocks = rows.filter((row) => row[assetClass] && !new RegExp(NOT_STOCK, 'i').test(row[assetClass]));
    const inPesos = stocks.every((row) => (row[currency]?.trim() || 'MXN') === 'MXN');
    const block = {
      index:
        position(keys, 'index', 'indice') ??
        request.index ??
        (/naftrac/i.test([name, ...title].join()) ? 'ipc' : undefined),
      date: position(keys, ...headersOf('date')) ?? day,
      series,
      weight,
      index_shares: position(keys, 'acciones', 'shares', 'quantity', 'cantidad'),
      price: inPesos ? position(keys, 'precio', 'price') : undefined,
      name: position(keys, 'nombre', 'name'),
    };
    const skip = `regexp_matches(c${assetClass}, '(?i)${NOT_STOCK}')`;
    const warnings = inPesos ? [] : ['Its prices are not all in pesos, and were not kept.'];
    return [{ kind: 'holdings', table: 'constituents', blocks: [block], skip, warnings }];
  },
};
