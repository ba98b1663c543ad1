import { headersOf } from '../fields.js';
import { readDay } from '../read/days.js';
import { position, type Download, type Extract } from './vendor.js';

/** iShares holdings: the date is in a title row, and the fund's own share counts are not index shares. */
export function ishares({
  path,
  header: { head, row },
  keys,
  request,
  named,
}: Download): Extract | undefined {
  if (named && named !== 'constituents') return undefined;
  const series = position(keys, 'ticker');
  const weight = position(keys, 'peso', 'weight');
  const assetClass = position(keys, 'clasedeactivo', 'assetclass');
  if (Math.min(series, weight, assetClass) < 0 || position(keys, ...headersOf('date')) >= 0) return undefined;
  const title = head.rows.slice(0, row).flatMap((above) => above.cells.map((cell) => cell.trim()));
  const date = title.find((cell) => /\D/.test(cell) && (readDay(cell, 'dmy') ?? readDay(cell, 'mdy')));
  const index = request.index ?? (/naftrac/i.test([path, ...title].join()) ? 'ipc' : undefined);
  return {
    kind: 'holdings',
    table: 'constituents',
    columns: { series, weight },
    constants: { date, index },
    extraRows: 0,
    skip: `regexp_matches(c${assetClass}, '(?i)cash|efectivo|liquidez|money|dinero|futur|forward|^fx$')`,
    warnings: [],
  };
}
