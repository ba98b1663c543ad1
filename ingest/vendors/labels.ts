// Headers that give each column an instrument and a field, as yfinance, Bloomberg, LSEG and R write them.
import { instrumentOf, isMarked } from '../codes/instruments.js';
import { KNOWN_HEADERS, QUOTE_HEADERS } from '../fields.js';
import { hasUnit, headerKey } from '../read/units.js';
import type { Download } from './vendor.js';

export interface Labels {
  /** One for each column that has an instrument. */
  columns: { ticker: string; field: string; at: number }[];
  /** Rows of the header below the one that was found. */
  extraRows: number;
}

const FIELDS = new Set(Object.values(QUOTE_HEADERS).flat());
const CORNER = /^(|tickers?|symbols?|instruments?|security|dates?|fecha)$/;

/** A unit is applied only where a column stands alone, so here a label with one is unknown. */
export const fieldKey = (label: string): string | undefined =>
  hasUnit(label) ? undefined : headerKey(label);

const isField = (label: string): boolean => FIELDS.has(fieldKey(label) ?? '');
const isFigure = (label: string): boolean =>
  isField(label) && ![...QUOTE_HEADERS.date, ...QUOTE_HEADERS.series].includes(headerKey(label));

const isTicker = (label: string): boolean =>
  isMarked(label) || (/^[A-Z][A-Z\d&*. -]{0,19}$/.test(label) && !KNOWN_HEADERS.has(headerKey(label)));

/** A label that spans several columns stands in the first. */
function spread(cells: readonly string[], width: number): string[] {
  let label = '';
  return Array.from({ length: width }, (_, at) => (label = cells[at]?.trim() || label));
}

/** A row of fields and a row of instruments, in either order. Bloomberg puts the fields' descriptions between them. */
function stacked({ header: { head, row, cells } }: Download): Labels | undefined {
  const rowAt = (at: number): string[] => head.rows[at]?.cells.map((cell) => cell.trim()) ?? [];
  const isFields = (at: number): boolean => {
    const labels = rowAt(at).slice(1).filter(Boolean);
    return labels.some(isFigure) && labels.filter(isField).length * 2 >= labels.length;
  };
  const isTickers = (at: number): boolean => {
    const [corner = '?', ...rest] = rowAt(at);
    const labels = rest.filter(Boolean);
    // Each instrument may have dates of its own, and its code above them.
    if (!CORNER.test(headerKey(corner))) return labels.length > 0 && [corner, ...labels].every(isMarked);
    const isDeclared = /^(ticker|symbol)/i.test(corner);
    return (
      labels.length > 0 && labels.every((label) => isTicker(label) || (isDeclared && /^[a-z]/i.test(label)))
    );
  };
  const pairs = [1, -1, -2].flatMap(
    (step) =>
      [
        [row, row + step],
        [row + step, row],
      ] as const,
  );
  const [fieldRow, tickerRow] =
    pairs.find(([fields, tickers]) => isFields(fields) && isTickers(tickers)) ?? [];
  if (fieldRow === undefined || tickerRow === undefined) return undefined;
  const width = Math.max(cells.length, rowAt(fieldRow).length);
  const [fields, tickers] = [spread(rowAt(fieldRow), width), spread(rowAt(tickerRow), width)];
  const first = CORNER.test(headerKey(tickers[0] ?? '')) ? 1 : 0;
  const columns = fields.flatMap((field, at) =>
    at >= first && (rowAt(fieldRow)[at] || rowAt(tickerRow)[at])
      ? { ticker: tickers[at] ?? '', field, at }
      : [],
  );
  const last = Math.max(fieldRow, tickerRow);
  const hasDateRow = QUOTE_HEADERS.date.includes(headerKey(rowAt(last + 1)[0] ?? ''));
  return { columns, extraRows: last - row + Number(hasDateRow) };
}

/** `('Close', 'WALMEX.MX')`, `WALMEX.MX.Close` or `Close_WALMEX.MX`, as the field and the instrument. */
export function splitLabel(label: string): [field: string, ticker: string] | undefined {
  const [, first, second] = /^\('(.+)', '(.+)'\)$/.exec(label) ?? [];
  if (first && second) return isField(first) ? [first, second] : [second, first];
  if (KNOWN_HEADERS.has(headerKey(label))) return undefined;
  const cuts = [...label.matchAll(/[._ ]/g)].map(
    ({ index }) => [label.slice(0, index), label.slice(index + 1)] as const,
  );
  // The longest field wins, so that Adj Close is not taken for a close.
  const [ticker, field] =
    cuts.find(([start, end]) => isFigure(end) && /[a-z]/.test(end) && isTicker(start)) ?? [];
  if (ticker && field) return [field, ticker];
  const leading = cuts.findLast(([start, end]) => isFigure(start) && /[a-z]/.test(start) && isTicker(end));
  return leading && [...leading];
}

function joined({ header, named }: Download): Labels | undefined {
  const columns = header.cells.flatMap((cell, at) => {
    const [field, ticker] = splitLabel(cell) ?? [];
    return field && ticker ? { ticker, field, at } : [];
  });
  // In an ordinary table, "Cierre BMV" is just a header.
  const isPlain =
    header.cells.some(isFigure) ||
    header.cells.some((cell) => QUOTE_HEADERS.series.includes(headerKey(cell)));
  const isAsNamed =
    !named || named === 'daily' || columns.some(({ ticker }) => instrumentOf(ticker)?.table === named);
  return columns.length > 0 && !isPlain && isAsNamed ? { columns, extraRows: 0 } : undefined;
}

export const labelsOf = (download: Download): Labels | undefined => stacked(download) ?? joined(download);
