// The tables that funds take delivery of.
import { noticesOfLevels, noticesOfReview } from '../../ledger/reading/notices.js';
import type { Published } from '../../ledger/reading/published.js';
import { lagOf, stalenessOf } from '../../ledger/reading/staleness.js';
import { earliest, type Day, type Month } from '../../methodology/dates.js';
import { fixed, type Decimal } from '../../methodology/decimal.js';
import { Refusal, UsageError } from '../../methodology/errors.js';
import type { Currency } from '../../methodology/inputs.js';
import type { Holding } from '../../methodology/levels/position.js';
import { distinct, type Text } from '../../notices/notice.js';
import { constituentsOf, proFormaOf, sessionOf } from '../baskets.js';
import { lastLevelDay, pendingReview, requireProFormaDay } from '../trade-list.js';
import type { SqlValue, TypedTable } from '../typed-table.js';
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

type Row = Record<string, SqlValue | undefined>;

interface Delivery {
  /** Column names and DuckDB types, after `index`. */
  columns: Record<string, string>;
  options: (keyof ExportOptions)[];
  rows(published: Published, name: string, options: ExportOptions, warnings: Text[]): Row[] | Promise<Row[]>;
}

const [TEXT, DATE, FIGURE] = ['VARCHAR', 'DATE', 'DECIMAL(38,12)'];
const CONSTITUENT = { series: TEXT, weight: FIGURE, indexShares: FIGURE, price: FIGURE, awf: FIGURE };

function lastClose(published: Published, name: string): Day {
  published.levelsLedger(name);
  const day = lastLevelDay(published, name);
  if (day) return day;
  throw new Refusal(`${name} is not calculated: no series is eligible.`);
}

const basketRows = (date: Day, holdings: readonly Holding[], divisor: Decimal): Row[] =>
  constituentsOf(holdings).map((row) => ({ date, ...row, divisor: fixed(divisor) }));

const DELIVERIES: Record<ExportKind, Delivery> = {
  'pro-forma': {
    columns: { review: TEXT, date: DATE, effectiveDate: DATE, ...CONSTITUENT },
    options: ['review', 'date'],
    async rows(published, name, options, warnings) {
      const entry = options.review
        ? published.reviewEntry(name, options.review)
        : pendingReview(published, name, options.date);
      requireProFormaDay(name, entry, options.date);
      const { review, date, effectiveDate, constituents } = await proFormaOf(
        published,
        name,
        entry.name,
        options.date,
      );
      if (options.date && options.date !== date)
        throw new Refusal(`There is no close on ${options.date}. The last one before it is ${date}.`);
      warnings.push(...noticesOfReview(published, name, entry, published.review(name, review).warnings));
      return constituents.map((row) => ({ review, date, effectiveDate, ...row }));
    },
  },
  closing: {
    columns: { date: DATE, ...CONSTITUENT, divisor: FIGURE },
    options: ['date'],
    async rows(published, name, { date = lastClose(published, name) }) {
      const { closing, divisor } = await sessionOf(published, name, date);
      return basketRows(date, closing, divisor);
    },
  },
  opening: {
    columns: { date: DATE, ...CONSTITUENT, divisor: FIGURE },
    options: ['date'],
    async rows(published, name, { date }) {
      const last = lastClose(published, name);
      if (date && date <= last) {
        const { opening, divisor } = await sessionOf(published, name, date);
        if (opening.length === 0)
          throw new Refusal(`${name} starts at the close of ${date}, so it has no opening basket that day.`);
        return basketRows(date, opening, divisor);
      }
      const next = await nextOpening(published, name, last);
      if (date && date !== next.date)
        throw new Refusal(
          `The levels of ${name} end on ${last}, so its last opening basket is that of ${next.date}.`,
        );
      return basketRows(next.date, next.holdings, next.divisor);
    },
  },
  levels: {
    columns: { date: DATE, currency: TEXT, pr: FIGURE, tr: FIGURE, ntr: FIGURE },
    options: ['from', 'to', 'currency'],
    rows(published, name, { from = '', to = '9', currency = 'MXN' }, warnings) {
      const inRange = ({ date }: { date: Day }): boolean => date >= from && date <= to;
      const periods = published.periods(name);
      const levels = published.levelsOf(name, periods, currency).filter(inRange);
      const unconverted = periods.flatMap((period) => period.levels).filter(inRange).length - levels.length;
      warnings.push(...periods.flatMap(({ alerts }) => alerts.filter(inRange)).map(({ message }) => message));
      if (unconverted > 0)
        warnings.push(`${name} has no level in USD on ${unconverted} day(s), for lack of an exchange rate.`);
      return levels.map((level) => ({ ...level, currency }));
    },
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
    rows: (published, name, { date = lastClose(published, name), to }) =>
      upcomingEvents(published, name, date, to),
  },
};

export async function exportTable(
  published: Published,
  kind: ExportKind,
  names: readonly string[],
  options: ExportOptions = {},
): Promise<TypedTable & { warnings: Text[] }> {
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

  const columns = Object.entries({ index: TEXT, ...delivery.columns }).map(([name, type]) => ({
    name,
    type,
  }));
  const rows: SqlValue[][] = [];
  const warnings: Text[] = [];
  for (const index of new Set(names)) {
    const own = await delivery.rows(published, index, options, warnings);
    for (const row of own)
      rows.push(columns.map(({ name }) => (name === 'index' ? index : (row[name] ?? null))));
    if (kind !== 'pro-forma' && kind !== 'events' && own.length > 0) {
      const [from, to] = [own[0]?.date, own.at(-1)?.date] as Day[];
      // The next open follows the last close.
      const days = { from: earliest(from ?? '', lastClose(published, index)), to };
      warnings.push(...noticesOfLevels(published, index, { ...days, currency: options.currency ?? 'MXN' }));
    }
    warnings.push(...(await stalenessOf(published, index)));
    if (kind !== 'pro-forma' && kind !== 'levels' && !options.date)
      warnings.push(...lagOf(published, index, lastClose(published, index)));
  }
  if (rows.length === 0 && kind !== 'events')
    warnings.push(`The ${kind} table has no rows for what was asked.`);
  return { columns, rows, warnings: distinct(warnings) };
}
