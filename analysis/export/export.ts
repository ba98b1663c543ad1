// The tables that funds take delivery of.
import { ask, type Marked, type Results } from '../../ledger/reading/gate.js';
import type { Published } from '../../ledger/reading/published.js';
import type { Day, Month } from '../../methodology/dates.js';
import { Refusal, UsageError } from '../../methodology/errors.js';
import type { Currency } from '../../methodology/inputs.js';
import { Market } from '../../methodology/market/market.js';
import { distinct, notice } from '../../notices/notice.js';
import { proFormaOf, sayLag, sessionOf } from '../baskets.js';
import { pendingReview, requireProFormaDay } from '../trade-list.js';
import type { MarkedTable, TypedTable } from '../typed-table.js';
import { basketRows, describedRows, type Row } from './basket-rows.js';
import { upcomingEvents } from './events.js';
import { nextOpening } from './opening.js';

export type ExportKind = 'pro-forma' | 'closing' | 'opening' | 'levels' | 'events';

export interface ExportOptions {
  review?: Month;
  date?: Day;
  from?: Day;
  to?: Day;
  currency?: Currency;
}

interface Delivery {
  /** Column names and DuckDB types, after `index`. */
  columns: Record<string, string>;
  options: (keyof ExportOptions)[];
  rows(published: Published, name: string, options: ExportOptions): Row[] | Promise<Row[]>;
}

const [TEXT, DATE, FIGURE] = ['VARCHAR', 'DATE', 'DECIMAL(38,12)'];
const CONSTITUENT = { series: TEXT, weight: FIGURE, indexShares: FIGURE, price: FIGURE, awf: FIGURE };
const DESCRIPTION = {
  isin: TEXT,
  sedol: TEXT,
  name: TEXT,
  sector: TEXT,
  shares: 'BIGINT',
  iwf: FIGURE,
  carried: 'BOOLEAN',
};
const DAY_BASKET = { date: DATE, ...CONSTITUENT, divisor: FIGURE, ...DESCRIPTION };

function lastClose(published: Published, name: string): Day {
  published.levelsLedger(name);
  const day = published.lastDay(name);
  if (!day) throw new Refusal(`${name} is not calculated: no series is eligible.`);
  return day;
}

/** The last close, where none is named. */
function defaultClose(published: Published, name: string): Day {
  const day = lastClose(published, name);
  sayLag(published, name, day);
  return day;
}

const DELIVERIES: Record<ExportKind, Delivery> = {
  'pro-forma': {
    columns: { review: TEXT, date: DATE, effectiveDate: DATE, ...CONSTITUENT, ...DESCRIPTION },
    options: ['review', 'date'],
    async rows(published, name, options) {
      const entry = options.review
        ? published.reviewEntry(name, options.review)
        : pendingReview(published, name, options.date);
      requireProFormaDay(name, entry, options.date);
      const { review, date, effectiveDate, constituents, inputs } = await proFormaOf(
        published,
        name,
        entry.name,
        options.date,
      );
      if (options.date && options.date !== date)
        throw new Refusal(`There is no close on ${options.date}. The last one before it is ${date}.`);

      // The basket already has the counts that are due by its first open.
      const { data } = inputs.loaded;
      const through = data.calendar.shift(effectiveDate, 1);
      const market = new Market(data).anticipating({ day: date, through, unannounced: true });
      const rows = describedRows(
        constituents,
        { market, date, pricedOn: date },
        market.policy(effectiveDate),
      );
      return rows.map((row) => ({ review, effectiveDate, ...row }));
    },
  },
  closing: {
    columns: DAY_BASKET,
    options: ['date'],
    async rows(published, name, { date = defaultClose(published, name) }) {
      const { closing: holdings, divisor, inputs } = await sessionOf(published, name, date);
      return basketRows({ market: new Market(inputs.loaded.data), date, pricedOn: date, holdings, divisor });
    },
  },
  opening: {
    columns: DAY_BASKET,
    options: ['date'],
    async rows(published, name, { date }) {
      const last = (date ? lastClose : defaultClose)(published, name);
      if (date && date <= last) {
        const { opening, divisor, inputs } = await sessionOf(published, name, date);
        if (opening.length === 0)
          throw new Refusal(`${name} starts at the close of ${date}, so it has no opening basket that day.`);
        const market = new Market(inputs.loaded.data);
        return basketRows({
          market,
          date,
          pricedOn: market.calendar.shift(date, -1),
          holdings: opening,
          divisor,
        });
      }
      const next = await nextOpening(published, name, last);
      if (date && date !== next.date)
        throw new Refusal(
          `The levels of ${name} end on ${last}, so its last opening basket is that of ${next.date}.`,
        );
      return basketRows(next);
    },
  },
  levels: {
    columns: { date: DATE, currency: TEXT, pr: FIGURE, tr: FIGURE, ntr: FIGURE },
    options: ['from', 'to', 'currency'],
    rows: (published, name, { from, to, currency = 'MXN' }) =>
      published.levels(name, currency, undefined, { from, to }).map((level) => ({ ...level, currency })),
  },
  events: {
    columns: {
      date: DATE,
      series: TEXT,
      type: TEXT,
      amount: FIGURE,
      ratio: FIGURE,
      price: FIGURE,
      other: TEXT,
      currency: TEXT,
      regular: 'BOOLEAN',
      shares: 'BIGINT',
      float: FIGURE,
      note: TEXT,
    },
    options: ['date', 'to'],
    rows: (published, name, { date = defaultClose(published, name), to }) =>
      upcomingEvents(published, name, date, to),
  },
};

export const rowsOf = (
  published: Published,
  kind: ExportKind,
  name: string,
  options: ExportOptions,
): Row[] | Promise<Row[]> => DELIVERIES[kind].rows(published, name, options);

/** Each row has its `index`. */
export function tableOf(kind: ExportKind, rows: readonly Row[]): TypedTable {
  const columns = Object.entries({ index: TEXT, ...DELIVERIES[kind].columns }).map(([name, type]) => ({
    name,
    type,
  }));
  return { columns, rows: rows.map((row) => columns.map(({ name }) => row[name] ?? null)) };
}

/** Each row has the marks of its index's table, but a level is suspect by itself. */
export async function exportTable(
  results: Results,
  kind: ExportKind,
  names: readonly string[],
  options: ExportOptions = {},
): Promise<Marked<MarkedTable>> {
  if (!Object.hasOwn(DELIVERIES, kind))
    throw new UsageError(`There is no table "${kind}". Choose from ${Object.keys(DELIVERIES).join(', ')}.`);
  const delivery = DELIVERIES[kind];
  // An option that was ignored would give another day's file without a word.
  const stray = Object.entries(options).find(
    ([key, value]) => value !== undefined && !(delivery.options as string[]).includes(key),
  );
  if (stray)
    throw new UsageError(
      `The ${kind} table takes no "${stray[0]}". It takes: ${delivery.options.join(', ')}.`,
    );

  const rows: Row[] = [];
  const marksOfRows: MarkedTable['marks'] = [];
  const all: Omit<Marked<never>, 'answer'> = { marks: {}, notices: [] };
  for (const index of new Set(names)) {
    const { answer, marks, notices } = await ask(results, (published) =>
      delivery.rows(published, index, options),
    );
    for (const row of answer) {
      rows.push({ ...row, index });
      marksOfRows.push(
        kind === 'levels'
          ? { ...marks, suspect: row.suspect ? true : undefined, checked: row.checked, gap: row.gap }
          : marks,
      );
    }
    Object.assign(all.marks, marks);
    all.notices.push(...notices);
  }
  if (rows.length === 0 && kind !== 'events') all.notices.push(notice('no-rows', { table: kind }));
  const table = { ...tableOf(kind, rows), marks: marksOfRows };
  return { answer: table, marks: all.marks, notices: distinct(all.notices) };
}
