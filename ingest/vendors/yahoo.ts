// Yahoo Finance's own download, and what yfinance saves for one ticker or several.
import { groupBy } from '../../methodology/collections.js';
import { headerKey } from '../read/units.js';
import { dateColumn, histories, isOneHistory, tickerInName } from './quotes.js';
import type { Download, Extract, Vendor } from './vendor.js';

const ADJUSTED =
  'There is no Adj Close column, so yfinance probably adjusted these closes for dividends, ' +
  'which a total return would then count twice. Download with auto_adjust=False.';

const FIELD = /^(open|high|low|close|adjclose|volume|dividends|stocksplits|capitalgains|repaired)$/;

/** The ticker and the field of each column. */
interface Labels {
  columns: { ticker?: string; key: string; at: number }[];
  extraRows: number;
}

/** In a workbook, a label that spans several columns stands in the first. */
function spread(cells: readonly string[]): string[] {
  let label = '';
  return cells.slice(1).map((cell) => (label = cell.trim() || label));
}

/** yfinance writes a row of fields and a row of tickers, in either order, and then Date alone. */
function stackedLabels({ header: { head, row } }: Download): Labels | undefined {
  for (const top of [row, row - 1]) {
    const [first = [], second = [], third = []] = [0, 1, 2].map((i) => head.rows[top + i]?.cells);
    const isFields = (cells: string[]): boolean =>
      cells.length > 1 && spread(cells).every((cell) => FIELD.test(headerKey(cell)));
    const [fields, tickers] = isFields(first) ? [first, second] : [second, first];
    if (!isFields(fields) || !/^(tickers?|symbols?|)$/.test(headerKey(tickers[0] ?? '?'))) continue;
    const names = spread(tickers);
    if (!spread(fields).every((_, i) => /[a-z]/i.test(names[i] ?? ''))) continue;
    const hasDateRow = /^date(time)?$/i.test(third[0] ?? '');
    return {
      columns: spread(fields).map((field, i) => ({ ticker: names[i], key: headerKey(field), at: i + 1 })),
      extraRows: top - row + (hasDateRow ? 2 : 1),
    };
  }
  return undefined;
}

/** In Parquet the two rows are one name: `('Close', 'WALMEX.MX')`. */
function pairedLabels({ header }: Download): Labels | undefined {
  const columns = header.cells.flatMap((cell, at) => {
    const [, first, second] = /^\('(.+)', '(.+)'\)$/.exec(cell) ?? [];
    if (!first || !second) return [];
    const [field, ticker] = FIELD.test(headerKey(first)) ? [first, second] : [second, first];
    return [{ ticker, key: headerKey(field), at }];
  });
  return columns.length > 0 ? { columns, extraRows: 0 } : undefined;
}

function plainLabels(download: Download): Labels | undefined {
  const ticker = tickerInName(download.name);
  return isOneHistory(download)
    ? { columns: download.keys.map((key, at) => ({ ticker, key, at })), extraRows: 0 }
    : undefined;
}

export const yahoo: Vendor = {
  read(download) {
    const named = stackedLabels(download) ?? pairedLabels(download);
    const labels = named ?? plainLabels(download);
    if (!labels) return undefined;
    const instruments = [...groupBy(labels.columns, ({ ticker }) => ticker ?? '').values()].flatMap(
      (columns) => {
        const at = (name: string): number | undefined => columns.find(({ key }) => key === name)?.at;
        const [ticker, close] = [columns[0]?.ticker, at('close')];
        if (close === undefined) return [];
        return [{ ticker, close, volume: at('volume'), amount: at('dividends'), ratio: at('stocksplits') }];
      },
    );
    const closes = instruments.length > 0 ? histories(download, instruments) : undefined;
    if (!closes) return undefined;

    const has = (name: string): boolean => labels.columns.some(({ key }) => key === name);
    const stocks = closes.find(({ table }) => table === 'daily');
    if (stocks && !has('adjclose') && (named || has('dividends')))
      stocks.warnings = [...(stocks.warnings ?? []), ADJUSTED];
    const blocks = (stocks?.blocks ?? []).flatMap(({ series, close }) => {
      const { amount, ratio } = instruments.find((instrument) => instrument.close === close) ?? {};
      const event = { date: dateColumn(download), series };
      return [
        ...(amount === undefined ? [] : [{ ...event, type: 'dividend', amount }]),
        ...(ratio === undefined ? [] : [{ ...event, type: 'split', ratio }]),
      ];
    });
    // A day without an event has a zero.
    const figures = [...(has('dividends') ? ['t_amount'] : []), ...(has('stocksplits') ? ['t_ratio'] : [])];
    const skip = `regexp_full_match(concat(${figures.join(', ')}), '[0.,]*')`;
    const events: Extract[] = blocks.length > 0 ? [{ kind: 'events', table: 'events', blocks, skip }] : [];
    return [...closes, ...events].map((extract) => ({
      ...extract,
      findsColumns: !named && extract.kind === 'history',
      extraRows: labels.extraRows,
      splitAdjusted: has('stocksplits'),
    }));
  },
};
