import { Refusal } from '../../methodology/errors.js';
import { quoteText } from '../../store/duckdb/database.js';
import { isMarketTable } from '../../store/data/draft.js';

import type { LoadContext } from '../context.js';
import { isNumeric } from '../fields.js';
import { cellNames, type Cells } from '../forms/sheet.js';
import { LIMITS } from '../limits.js';
import { plural, shorten } from '../reasons.js';
import { CLOSE_COLUMNS } from '../vendors/quotes.js';
import type { Block } from '../vendors/vendor.js';
import { EVENT_TYPE } from '../words.js';
import { isDownload, type Column, type Layout } from './layout.js';
import { isLookedUp, lookUp, lookupValue } from './lookups.js';
import { castTo, parsedQuery, type FieldSql } from './parsed.js';
import type { Reading } from './rows.js';
import { settleMarks, settlePercent, type NumberSurvey } from './styles.js';
import { checkTitleUnits } from './units.js';

const NAMED_GAPS = 15;

const textOf = ({ field }: Column): string => `t_${field.name}`;

function figureOf(column: Column): string {
  const { kind } = column.field;
  if (kind === 'ratio') return `plain_ratio(${textOf(column)})`;
  return kind === 'fraction' ? `without_percent(${textOf(column)})` : textOf(column);
}

const placeSql = (place: Block[string]): string =>
  place === undefined || place === '' ? 'NULL' : typeof place === 'number' ? `c${place}` : quoteText(place);

/** 1.25M */
const isAbbreviated = ({ vendor }: Layout, { field }: Column): boolean =>
  field.name === 'volume' && vendor?.abbreviates === true;

function cellText(layout: Layout, column: Column): string {
  const { field, position, constant, places, issuerAt } = column;
  if (constant !== undefined) return quoteText(constant);
  // NA may well be a series, and a required cell cannot mean "none".
  const isName = field.required && (field.kind === 'code' || field.kind === 'text');
  const text = `${isName ? 'name_cell' : 'cell'}(${places ? `spread_${field.name}` : `c${position}`})`;
  if (column.isEpoch) return `from_epoch(${text})`;
  if (field.kind === 'day' && layout.sheet.from1904) return `from_1904(${text})`;
  if (isAbbreviated(layout, column)) return `regexp_replace(${text}, '(\\d)[KMB]$', '\\1')`;
  return issuerAt === undefined ? text : `full_series(name_cell(c${issuerAt}), ${text})`;
}

/** Why a row's cells do not line up with the header, or null. */
function raggedness({ table, body, columns, header, vendor }: Layout, cells: Cells): string {
  if (!cells.spare) return 'NULL';
  const lastUsed = Math.max(
    ...columns.flatMap(({ position = 0, places = [] }) => [
      position,
      ...places.filter((at) => typeof at === 'number'),
    ]),
  );
  // People leave off empty cells when they type a row, but market data is not typed.
  const mustBeWhole = isMarketTable(table);
  const beyond = cellNames(body.width).slice(
    vendor?.extraRows ? body.width : header.findLastIndex(Boolean) + 1,
  );
  return `CASE WHEN trimmed(concat(${[...beyond, cells.spare].join(', ')})) <> '' THEN 'more'
    WHEN c${lastUsed} IS NULL AND ${mustBeWhole} THEN 'fewer' END`;
}

const FIGURES = { ...CLOSE_COLUMNS, rates: 'rate' };

/** The one figure of a history or of a list of dividends, and the condition for a row that has none to give. */
function gapOf(layout: Layout): { figure: string; condition: string } | undefined {
  const { table, columns } = layout;
  const find = (name: string): Column | undefined => columns.find(({ field }) => field.name === name);
  const isPayments =
    /^(special_)?dividend$|^capital/.test(EVENT_TYPE.read(find('type')?.constant ?? '') ?? '') &&
    !find('ratio');
  const figure = table === 'events' && isPayments && find('amount') ? 'amount' : FIGURES[table];
  if (!figure) return undefined;
  // In a table of the user's own, a row with trading or a fixing but no figure is a mistake.
  const others = isDownload(layout) ? [] : ['volume', 'value', 'fixing'].filter(find);
  const empty = others.map((name) => `regexp_full_match(concat(t_${name}), '0*')`);
  return { figure, condition: [`t_${figure} IS NULL`, ...empty].join(' AND ') };
}

/** A relation of each line's fields as trimmed text, and its `role`. */
async function textsOf({ db }: LoadContext, layout: Layout, cells: Cells): Promise<string> {
  const { table, body, columns, header, vendor } = layout;
  const names = cellNames(body.width);
  const located = columns.filter(({ position }) => position !== undefined);
  const repeatsHeader = located.map(
    (c) => `trimmed(c${c.position}) = ${quoteText(header[c.position ?? 0] ?? '')}`,
  );
  // Commas split a sentence into cells. Only a row of securities can be data without any digit.
  const isSentence = table === 'securities' ? 'false' : "regexp_full_match(whole, '([^\\d\\s#]+ ){2}\\D+')";
  const lines = `SELECT *, ${cells.lastLine === undefined ? 'line' : 'line + lines - 1'} AS end_line,
      ${raggedness(layout, cells)} AS ragged,
      concat_ws(chr(9), ${[...names, cells.spare ?? 'NULL'].join(', ')}) AS whole,
      CASE WHEN ${repeatsHeader.join(' AND ')} THEN 'blank' WHEN ${isSentence} THEN 'note' ELSE role_of(whole) END AS own_role
    FROM (${cells.query})`;
  const spread = columns.flatMap(({ field, places }) =>
    places ? `unnest([${places.map(placeSql).join(', ')}]::VARCHAR[]) AS spread_${field.name}` : [],
  );
  const block = `${spread.length > 0 ? `unnest(range(${vendor?.blocks.length}))` : '0'} AS block`;
  const fields = columns.map((column) => {
    const suffix = isAbbreviated(layout, column) ? `, right(trimmed(c${column.position}), 1) AS suffix` : '';
    return `${cellText(layout, column)} AS ${textOf(column)}${suffix}`;
  });
  const texts = `SELECT line, block, end_line, ragged, CASE WHEN own_role = 'note' THEN whole END AS whole, ${fields.join(', ')},
      CASE WHEN own_role <> 'data' OR ragged IS NOT NULL THEN own_role WHEN ${vendor?.skip ?? 'false'} THEN 'skipped'
        WHEN ${gapOf(layout)?.condition ?? 'false'} THEN 'gap' ELSE own_role END AS role
    FROM (SELECT ${['*', block, ...spread].join(', ')} FROM (${lines}))`;
  // Trades are too many to hold, so they are scanned again for each question.
  if (table === 'trades') return `(${texts})`;
  await db.run(`CREATE OR REPLACE TABLE texts AS ${texts}`);
  return 'texts';
}

interface Survey {
  endLine: number | null;
  lastData: number | null;
  /** Rows without their figure: how many, and the first of them. */
  gaps: number;
  firstGaps: string[] | null;
  /** The last lines that read like notes. */
  notes: { line: number; text: string }[] | null;
  [column: `t_${string}`]: NumberSurvey;
}

async function survey(
  { db }: LoadContext,
  { columns }: Layout,
  numeric: readonly Column[],
  texts: string,
): Promise<Survey> {
  const names = ['series', 'date'].flatMap((name) =>
    columns.filter(({ field }) => field.name === name).map(textOf),
  );
  const questions = numeric.map(({ field: { name, kind } }) => {
    const macro = kind === 'fraction' ? 'survey_fractions' : 'survey_numbers';
    return `, ${macro}(CASE WHEN role = 'data' THEN t_${name} END, mark_${name}) AS t_${name}`;
  });
  const marks = numeric.map(
    (column) =>
      `, CASE WHEN role = 'data' THEN mark_of(${figureOf(column)}) END AS mark_${column.field.name}`,
  );
  const [found] = await db.rows<Survey>(
    `SELECT max(end_line)::DOUBLE AS "endLine", (max(line) FILTER (role = 'data'))::DOUBLE AS "lastData",
       (count(*) FILTER (role = 'gap'))::DOUBLE AS gaps,
       arg_min(concat_ws(' on ', ${[...names, 'NULL'].join(', ')}), line * ${LIMITS.columns} + block, ${NAMED_GAPS}) FILTER (role = 'gap') AS "firstGaps",
       arg_max({line: line::DOUBLE, text: left(whole, 200)}, line, 20) FILTER (role = 'note') AS notes
       ${questions.join('')}
     FROM (SELECT * ${marks.join('')} FROM ${texts})`,
  );
  return found as Survey;
}

/** The `parsed` query for a file in any style, with line numbers. It first settles how each column is written. */
export async function carefulQuery(context: LoadContext, layout: Layout): Promise<Reading> {
  await context.checkpoint();
  const { request } = context;
  const { table, columns, sheet } = layout;
  await context.define('load/careful-macros');
  const cells = await sheet.cells(layout.body);
  const texts = await textsOf(context, layout, cells);
  const numeric = columns.filter(({ field }) => isNumeric(field));
  const found = await survey(context, layout, numeric, texts);
  const endLine = found.endLine ?? layout.body.after;
  if (cells.lastLine !== undefined && endLine !== cells.lastLine) {
    throw new Refusal(`cannot be read past line ${endLine}. Look there for a quote that is never closed.`);
  }
  await context.checkpoint();

  const joins = await lookUp(
    context,
    layout,
    columns.filter(isLookedUp),
    `${texts} WHERE role = 'data'`,
    textOf,
  );
  const numbers = new Map(numeric.map((column) => [column, found[`t_${column.field.name}`] as NumberSurvey]));
  const marks = settleMarks(layout, numbers, request);

  const readings = new Map<string, FieldSql>();
  for (const column of columns) {
    const { name, kind } = column.field;
    const text = textOf(column);
    const numbersSeen = numbers.get(column);
    // A cell that is out of line is not worth reporting as an unknown series too.
    let value =
      kind === 'time'
        ? `any_time(${text}, ${readings.get('date')?.value})`
        : `CASE WHEN ragged IS NULL THEN ${text} END`;
    if (numbersSeen) {
      const plain = `with_${marks.get(column)}(${figureOf(column)})`;
      const isPercent =
        kind === 'fraction' &&
        `${layout.vendor?.inPercent ?? settlePercent(column, numbersSeen, request)} OR contains(${text}, '%')`;
      const scale = isAbbreviated(layout, column) ? 'scale_of(suffix)' : column.scale;
      const whole = scale ? `scaled(${plain}, ${scale})` : plain;
      const number = isPercent ? `fraction(${plain}, ${isPercent})` : whole;
      value = castTo(table, column.field, kind === 'ratio' ? `any_ratio(${text}, ${plain})` : number);
    } else if (isLookedUp(column)) value = lookupValue(column);
    readings.set(name, { text, value });
  }

  const warnings: string[] = [];
  if (found.gaps > 0) {
    // A missing payment is for the user to find, and a day without a quote is usual.
    const named = (found.firstGaps ?? [])
      .slice(0, table === 'events' ? NAMED_GAPS : 3)
      .map((gap) => shorten(gap));
    const more = found.gaps > named.length ? ` and ${found.gaps - named.length} more` : '';
    warnings.push(
      `Passed over ${plural(found.gaps, 'row')} with no ${gapOf(layout)?.figure}: ${named.join(', ')}${more}.`,
    );
  }
  // Prose is a footer only below the last row of data. Higher up it is more likely a broken row.
  const lastData = found.lastData ?? 0;
  const [footer] = (found.notes ?? []).filter(({ line }) => line > lastData).sort((a, b) => a.line - b.line);
  if (!isDownload(layout)) checkTitleUnits(found.notes?.map(({ text }) => text) ?? [], columns);
  if (footer)
    warnings.push(
      `Passed over the footer from ${sheet.unit} ${footer.line}: "${shorten(footer.text.trim())}".`,
    );
  const rows = `${texts}${joins} WHERE role = 'data' OR (role = 'note' AND line < ${lastData})`;
  return { parsed: parsedQuery(layout, readings, rows, 'ragged'), numbering: 'lines', warnings };
}
