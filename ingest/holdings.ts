// A fund's own holdings. They are read like any input, and never stored.
import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { Refusal } from '../methodology/errors.js';
import type { Numeric } from '../methodology/inputs.js';
import { didYouMean } from '../notices/suggest.js';
import { DataDraft } from '../store/data/draft.js';
import { dataVersion } from '../store/data/versions.js';
import type { Store } from '../store/store.js';
import { Aliases, type Spelt } from './codes/aliases.js';
import { Spellings } from './codes/spelling.js';
import { withLoadContext, type LoadContext } from './context.js';
import { headersOf } from './fields.js';
import type { InputFile } from './files.js';
import { membersOf } from './forms/archive.js';
import { openSheets } from './forms/open.js';
import { badRows } from './read/bad-rows.js';
import { carefulQuery } from './read/careful.js';
import { causeOf } from './read/file.js';
import { findLayouts, type Layout } from './read/layout.js';
import { headerKey } from './read/units.js';
import { listSome, readable, refusalOf, type Reason } from './reasons.js';
import type { LoadRequest } from './request.js';
import { assetClassOf, ishares, NOT_STOCK } from './vendors/ishares.js';
import { allColumns, columnOf, position, type Vendor } from './vendors/vendor.js';

export interface FundHoldings {
  /** In the file's order, each series once and as the store spells it. */
  positions: { series: string; shares: Numeric }[];
  /** In pesos, and below zero if overdrawn. */
  cash: Numeric;
  warnings: string[];
}

export type HoldingsOptions = Pick<LoadRequest, 'decimal' | 'encoding' | 'sheet' | 'columns'>;

const CASH = /^MXN$/i;
const COUNTS = [
  'shares',
  'titulos',
  ...headersOf('shares', 'shares'),
  ...headersOf('daily', 'volume'),
  'position',
  'posicion',
  'units',
];

/** Holdings are read as a list of members, with the fund's counts as their index shares. */
const fund: Vendor = {
  read(download) {
    const { header, keys, request } = download;
    const series = columnOf(download, 'constituents', 'series');
    const shares = position(
      keys,
      ...(request.columns?.shares ? [headerKey(request.columns.shares)] : COUNTS),
    );
    if (series === undefined || shares === undefined)
      throw new Refusal(`needs the columns series and shares. Its header has ${listSome(header.cells, 15)}.`);
    const block = {
      index: 'fund',
      date: '2000-01-03',
      series,
      index_shares: shares,
      name: assetClassOf(download),
    };
    const known = ishares.read({ ...download, named: undefined }) ? allColumns(download) : [];
    return [{ kind: 'holdings', table: 'constituents', blocks: [block], known }];
  },
};

interface Row {
  line: string;
  series: string;
  shares: Numeric;
  /** Its asset class is cash, a future or the like. */
  isOther: boolean | null;
}

async function rowsOf(context: LoadContext, given: InputFile) {
  let layout: Layout | undefined;
  try {
    const [file = given, second] = (await membersOf(context, given)) ?? [];
    if (second) throw new Refusal('holds several files. Give the one with the holdings.');
    [layout] = findLayouts(file, await openSheets(context, file.path), {
      request: context.request,
      vendor: fund,
    });
    if (!layout) throw new Refusal('holds no table.');
    const reading = await carefulQuery(context, layout);
    await context.db
      .run(`CREATE TABLE held AS SELECT *, regexp_matches(name, '(?i)${NOT_STOCK}') AS "isOther",
      CASE WHEN index_shares IS NULL THEN 'index_shares: is empty, but required' END AS fault FROM (${reading.parsed})`);
    const bad = await badRows(context, layout, { checked: 'held', bad: 0 });
    const rows = await context.db.rows<Row>(
      'SELECT line, series, index_shares AS shares, "isOther" FROM held WHERE NOT unreadable AND fault IS NULL ORDER BY line',
    );
    const reasons = bad.map((reason): Reason => ({ ...reason, file: given.name, unlisted: 0 }));
    return { layout, rows, reasons, warnings: [...layout.warnings, ...reading.warnings] };
  } catch (error) {
    throw new Refusal(`${given.name}: ${await causeOf(context, error, layout)}`);
  }
}

/** Reads `series` and `shares`, with the row MXN as cash, or refuses the file with each bad row. */
export async function readHoldings(
  store: Store,
  path: string,
  options: HoldingsOptions = {},
): Promise<FundHoldings> {
  if (!existsSync(path) || statSync(path).isDirectory()) throw new Refusal(`There is no file ${path}.`);
  const file = { path, name: basename(path), inFolder: false };
  const data = dataVersion(store);
  return withLoadContext(store, { ...options, paths: [path] }, undefined, async (context) => {
    const { layout, rows, reasons, warnings } = await rowsOf(context, file);
    const stored = new DataDraft(store, context.db, context.scratch, data).query('securities');
    const securities = await context.db.rows<Spelt>(`SELECT series, aliases FROM (${stored})`);
    const [spellings, aliases] = [
      new Spellings(securities.map(({ series }) => series)),
      new Aliases(securities),
    ];
    const { unit } = layout.sheet;
    const held = new Map<string, Row>();
    const others = rows.filter(({ series, isOther }) => isOther && !CASH.test(series));
    for (const row of rows.filter((one) => !others.includes(one))) {
      const refuse = (field: string, value: string, cause: string): void => {
        const column = layout.columns.find((one) => one.field.name === field)?.header;
        reasons.push({ file: file.name, row: { file: 0, line: row.line, unit }, column, value, cause });
      };
      const isCash = CASH.test(row.series);
      const matches = isCash ? ['MXN'] : spellings.match(aliases.meant(row.series));
      const [series = '', shares] = [matches[0], readable(row.shares)];
      const earlier = held.get(series);
      if (matches.length > 1) refuse('series', row.series, `could be ${matches.join(' or ')}.`);
      else if (!series)
        refuse('series', row.series, `is not in securities.${didYouMean(row.series, spellings.codes)}`);
      else if (earlier)
        refuse('series', row.series, `is also on ${unit} ${earlier.line}. Add them into one row.`);
      else if (!isCash && !/^\d+$/.test(shares))
        refuse('index_shares', shares, 'must be a whole number, and not negative.');
      else held.set(series, { ...row, shares });
    }
    if (reasons.length > 0) throw refusalOf(reasons, 'The holdings were not read');
    if (held.size === 0) throw new Refusal(`${file.name}: has no holdings.`);
    if (others.length > 0)
      warnings.push(
        `Passed over ${listSome(others.map(({ series }) => series))}, as neither stocks nor pesos.`,
      );
    return {
      positions: [...held].flatMap(([series, { shares }]) => (series === 'MXN' ? [] : { series, shares })),
      cash: held.get('MXN')?.shares ?? '0',
      warnings: warnings.map((text) => `${file.name}: ${text}`),
    };
  });
}
