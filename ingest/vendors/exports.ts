// What "bmv export" writes, and any table of levels with a column for each variant.
import { VARIANTS } from '../../methodology/inputs.js';
import { readLabel } from '../codes/instruments.js';
import { fold } from '../words.js';
import { columnOf, position, unlabelledDates, type Download, type Extract, type Vendor } from './vendor.js';

function levels(download: Download): Extract[] | undefined {
  const { header, keys, request, named } = download;
  const at = (column: string): number | undefined => columnOf(download, 'official_levels', column);
  const isOurs =
    VARIANTS.some((variant) => keys.includes(variant)) && columnOf(download, 'daily', 'series') === undefined;
  if (
    (named ? named !== 'official_levels' : !isOurs) ||
    request.columns?.level ||
    at('variant') !== undefined
  )
    return undefined;
  const columns = header.cells.flatMap((cell, level) => {
    const { name, variant, currency } = readLabel(cell);
    return variant && /^(index|indice|level|nivel)*$/.test(fold(name)) ? { level, variant, currency } : [];
  });
  if (columns.length === 0) return undefined;
  const plain = at('level');
  if (plain !== undefined && !columns.some(({ variant }) => variant === 'pr'))
    columns.push({ level: plain, variant: 'pr', currency: readLabel(header.cells[plain] ?? '').currency });
  const date = at('date') ?? unlabelledDates(download);
  const index = at('index') === date ? undefined : at('index');
  const blocks = columns.map((column) => ({
    ...column,
    date,
    index,
    currency: at('currency') ?? column.currency,
  }));
  // An index with one variant leaves the other columns empty.
  return [{ kind: 'history', table: 'official_levels', blocks, isOwn: true, skip: 't_level IS NULL' }];
}

/** Only a closing basket is valued at the close on which it is in force. */
function basket(download: Download): Extract[] | undefined {
  const { name, keys, named } = download;
  if (!['indexshares', 'awf'].every((key) => keys.includes(key)) || (named && named !== 'constituents'))
    return undefined;
  const at = (column: string): number | undefined => columnOf(download, 'constituents', column);
  const effective = position(keys, 'effectivedate');
  const known = ['awf', 'divisor', 'carried', 'review', 'date', 'weight', 'price'].map((key) =>
    position(keys, key),
  );
  const list = { kind: 'holdings', table: 'constituents', isOwn: true, known } as const;
  if (effective === undefined && !/opening/i.test(name))
    return [{ ...list, blocks: [{}], findsColumns: true }];
  const kept = ['index', 'series', 'index_shares', 'name', 'isin', 'sedol', 'sector'];
  const block = {
    ...Object.fromEntries(kept.map((column) => [column, at(column)])),
    date: effective ?? at('date'),
  };
  const warnings = [
    'Its weights and prices are those of an earlier close, so only its index shares were kept.',
  ];
  return [{ ...list, blocks: [block], warnings }];
}

/** Beside corporate events, the table has changes of shares, and the index's own reviews and decisions. */
function events(download: Download): Extract[] | undefined {
  const { keys, rows, named } = download;
  const [type, shares, float] = ['type', 'shares', 'float'].map((key) => position(keys, key));
  if (type === undefined || shares === undefined || float === undefined || !keys.includes('note'))
    return undefined;
  if (named && named !== 'events') return undefined;
  const ofIndex = 'committee_.*|review_.*|reconstitution|reweight';
  const warnings = rows.some((row) => new RegExp(`^(${ofIndex})$`).test(row[type] ?? ''))
    ? ["Passed over the index's own reviews and decisions, which are results and not data."]
    : [];
  const common = { kind: 'events', isOwn: true, known: [position(keys, 'index')] } satisfies Partial<Extract>;
  const count = { date: position(keys, 'date'), series: position(keys, 'series'), shares, float };
  return [
    {
      ...common,
      table: 'events',
      blocks: [{}],
      findsColumns: true,
      skip: `regexp_full_match(c${type}, 'shares|${ofIndex}')`,
      warnings,
    },
    { ...common, table: 'shares', blocks: [count], skip: `c${type} IS DISTINCT FROM 'shares'` },
  ];
}

export const ownExports: Vendor = {
  read: (download) => levels(download) ?? basket(download) ?? events(download),
};
