// Rows as the rules take them. Nothing is checked here: that is the loader's job, and has its own tests.
import { groupBy, unique } from '../../../methodology/collections.js';
import { compareText, yearOf } from '../../../methodology/dates.js';
import { dec } from '../../../methodology/decimal.js';
import { MarketData } from '../../../methodology/market/market-data.js';
import { Policies } from '../../../methodology/policy.js';
import { bmvCalendar, readAsset } from '../../../store/assets.js';
import { TABLES } from '../../../store/data/tables.js';

const POLICIES = new Policies(JSON.parse(readAsset('data/policies.json')));

const DEFAULTS = {
  securities: ({ type }) => ({ country: 'MX', currency: type === 'adr' ? 'USD' : 'MXN' }),
  events: () => ({ regular: false }),
  official_levels: () => ({ variant: 'pr', currency: 'MXN' }),
};

function cellOf(value, type) {
  if (value === undefined || value === null || value === '') return null;
  if (type === 'BOOLEAN') return value === true || value === 'true';
  const decimals = /^DECIMAL\(\d+,(\d+)\)/.exec(type)?.[1];
  return decimals ? dec(value).toFixed(Number(decimals)) : String(value);
}

/** With every column, in the table's order. */
function typedRows(table, rows = []) {
  const { columns, order } = TABLES[table];
  const typed = rows.map((row) => {
    const defaults = DEFAULTS[table]?.(row) ?? {};
    const cells = Object.entries(columns).map(([name, type]) => [
      name,
      cellOf(row[name], type) ?? defaults[name] ?? null,
    ]);
    return Object.fromEntries(cells);
  });
  const keyOf = (row) => order.map((name) => row[name]).join('\0');
  return typed.sort((a, b) => compareText(keyOf(a), keyOf(b)));
}

const mapGroups = (rows, keyOf, valueOf) =>
  new Map([...groupBy(rows, keyOf)].map(([key, group]) => [key, valueOf(group)]));

/** A year of closes, in the form of sql/market/closes.sql. */
const packed = (rows) =>
  rows.map(({ date, close }) => `${date.slice(5, 7)}${date.slice(8)}${Math.round(close * 1e8)},`).join('');

function tradingOf(daily, securities) {
  const adrs = new Set(securities.filter(({ type }) => type === 'adr').map(({ series }) => series));
  const daysOf = (adr) =>
    unique(daily.filter(({ series }) => adrs.has(series) === adr).map(({ date }) => date)).sort();
  const bySeries = (rows, valueOf) => mapGroups(rows, ({ series }) => series, valueOf);
  return {
    closes: bySeries(daily, (rows) => mapGroups(rows, ({ date }) => yearOf(date), packed)),
    firstTraded: bySeries(
      daily.filter(({ volume }) => volume > 0),
      (rows) => rows.map(({ date }) => date).sort()[0],
    ),
    bmvDays: daysOf(false),
    adrDays: daysOf(true),
    lastTradeDays: [],
  };
}

/** From lists of rows by table. Trading comes from `daily` alone, and `findings` are as given. */
export function marketDataOf(given) {
  const names = Object.keys(TABLES).filter((name) => name !== 'daily' && name !== 'trades');
  const tables = Object.fromEntries(names.map((name) => [name, typedRows(name, given[name])]));
  for (const security of tables.securities) security.industry &&= security.industry.replace(/^0+/, '');
  return new MarketData(
    tables,
    tradingOf(given.daily, tables.securities),
    bmvCalendar(tables.holidays),
    POLICIES,
    given.findings,
  );
}
