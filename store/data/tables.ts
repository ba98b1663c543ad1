import { FUNDAMENTAL_FIELDS, type InputRows } from '../../methodology/inputs.js';

const PRICE = 'DECIMAL(18,8)';
const MONEY = 'DECIMAL(28,8)';
const RATIO = 'DECIMAL(24,12)';
const COUNT = 'DECIMAL(24,6)';

/** Cut into files by day, month and year: see store/data/pieces.ts. */
export type MarketTable = 'daily' | 'trades';
export type TableName = keyof InputRows | MarketTable;

export interface StoredTable {
  /** Column names and their DuckDB types, in stored order. */
  columns: Record<string, string>;
  /** Rows are stored sorted by these columns, then by the rest. */
  order: string[];
  /** The column that places a row in time. */
  dated?: string;
  /** Columns that came after release 0.1.0. While empty they are neither stored nor hashed, so old rows keep their bytes. */
  added?: string[];
  /** Columns that only loads and their checks read, so that no result depends on them. */
  forLoads?: string[];
}

/** One row per series and day. `trades` is stored already aggregated. In `daily`, an unknown volume and value are null. */
const DAILY_TOTALS: StoredTable = {
  columns: {
    date: 'DATE',
    series: 'VARCHAR',
    close: PRICE,
    volume: 'BIGINT',
    value: MONEY,
    cross_volume: 'BIGINT',
    cross_value: MONEY,
  },
  order: ['series', 'date'],
  dated: 'date',
};

const IDENTIFIERS = { isin: 'VARCHAR', sedol: 'VARCHAR', sector: 'VARCHAR' };

const dated = (columns: Record<string, string>, ...order: string[]): StoredTable => ({
  columns: { date: 'DATE', ...columns },
  order: ['date', ...order],
  dated: 'date',
});

const spans = (owner: string): StoredTable => ({
  columns: { [owner]: 'VARCHAR', from: 'DATE', to: 'DATE' },
  order: ['from', owner],
  dated: 'from',
});

/** The stored form of each input table. methodology/inputs.ts types the same rows. */
export const TABLES: Record<TableName, StoredTable> = {
  securities: {
    columns: {
      series: 'VARCHAR',
      issuer: 'VARCHAR',
      type: 'VARCHAR',
      name: 'VARCHAR',
      country: 'VARCHAR',
      currency: 'VARCHAR',
      industry: 'VARCHAR',
      listed_on: 'DATE',
      adr_level: 'INTEGER',
      withholding: RATIO,
      assumed: 'BOOLEAN',
      ...IDENTIFIERS,
      borrowed: 'VARCHAR',
      aliases: 'VARCHAR',
    },
    order: ['series'],
    added: ['assumed', 'isin', 'sedol', 'sector', 'borrowed', 'aliases'],
    forLoads: ['aliases'],
  },
  trades: {
    ...DAILY_TOTALS,
    // 'vwap20' where the close is the volume-weighted price of the last 20 minutes, and null for the last trade.
    columns: { ...DAILY_TOTALS.columns, close_rule: 'VARCHAR' },
    added: ['close_rule'],
  },
  daily: DAILY_TOTALS,
  shares: {
    ...dated({ series: 'VARCHAR', shares: 'BIGINT', float: RATIO, announced: 'DATE' }, 'series'),
    added: ['announced'],
  },
  events: {
    ...dated(
      {
        series: 'VARCHAR',
        type: 'VARCHAR',
        amount: RATIO,
        ratio: RATIO,
        price: PRICE,
        other: 'VARCHAR',
        currency: 'VARCHAR',
        regular: 'BOOLEAN',
        withdrawn: 'BOOLEAN',
      },
      'series',
      'type',
    ),
    added: ['withdrawn'],
    forLoads: ['withdrawn'],
  },
  fx: dated({ rate: PRICE, fixing: PRICE }),
  holidays: { ...dated({ open: 'BOOLEAN', unscheduled: 'BOOLEAN' }), added: ['unscheduled'] },
  suspensions: spans('series'),
  constituents: {
    ...dated(
      {
        index: 'VARCHAR',
        series: 'VARCHAR',
        weight: RATIO,
        index_shares: COUNT,
        price: PRICE,
        name: 'VARCHAR',
        derived: 'BOOLEAN',
        ...IDENTIFIERS,
      },
      'index',
      'series',
    ),
    added: ['price', 'name', 'derived', 'isin', 'sedol', 'sector'],
    forLoads: ['isin', 'sedol', 'sector'],
  },
  official_levels: dated(
    { index: 'VARCHAR', level: RATIO, variant: 'VARCHAR', currency: 'VARCHAR' },
    'index',
    'variant',
    'currency',
  ),
  bursatilidad: {
    columns: { month: 'VARCHAR', series: 'VARCHAR', score: RATIO, tier: 'VARCHAR' },
    order: ['month', 'series'],
    dated: 'month',
  },
  market_makers: spans('issuer'),
  decisions: dated(
    {
      index: 'VARCHAR',
      action: 'VARCHAR',
      series: 'VARCHAR',
      price: PRICE,
      review: 'VARCHAR',
      reason: 'VARCHAR',
    },
    'index',
    'action',
    'series',
  ),
  fundamentals: dated(
    {
      issuer: 'VARCHAR',
      period: 'DATE',
      ...Object.fromEntries(FUNDAMENTAL_FIELDS.map((name) => [name, COUNT])),
    },
    'issuer',
    'period',
  ),
  sustainability: dated({ issuer: 'VARCHAR', score: RATIO }, 'issuer'),
  rates: dated({ rate: RATIO }),
};

export const TABLE_NAMES = Object.keys(TABLES) as TableName[];
