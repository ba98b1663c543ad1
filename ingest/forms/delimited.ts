import { writeFileSync } from 'node:fs';
import { CsvError, parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { quotePath, quoteText } from '../../store/duckdb/database.js';
import { scratchFile, type LoadContext } from '../context.js';
import { LIMITS } from '../limits.js';
import { linesOfFile, piecesOf } from './pieces.js';
import { cellNames, HEAD_ROWS, type Head, type Sheet } from './sheet.js';
import { countLines, isUtf8Text, tidyText, type TidyText } from './text.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** Room for the empty cells that spreadsheets add at the end of a row. */
const SPARE_CELLS = 12;
const QUOTING = { quote: '"', escape: '"' };

function headOf(text: string, delimiter: string): Head {
  const rows: Head['rows'] = [];
  try {
    parse(text, {
      delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      relax_quotes: true,
      to: HEAD_ROWS,
      on_record: (cells: string[], { lines }) => {
        rows.push({ cells, line: lines });
        return cells;
      },
    });
  } catch (error) {
    // The sample may end inside a quoted cell. A real fault is met again, with its line, in the full read.
    if (!(error instanceof CsvError)) throw error;
  }
  return { delimiter, rows };
}

/** The dialect is spelt out, because DuckDB's own guess can drop rows. */
export function readCsv(
  path: string,
  names: string[],
  options: Record<string, string | boolean>,
  types: string[] = [],
): string {
  const settings = Object.entries(options).map(
    ([name, value]) => `${name} = ${typeof value === 'string' ? quoteText(value) : value}`,
  );
  return `read_csv(${quotePath(path)}, columns = {${names.map((name, i) => `${name}: '${types[i] ?? 'VARCHAR'}'`).join(', ')}},
    auto_detect = false, hive_partitioning = false, compression = 'none', comment = '', strict_mode = true,
    ${settings.join(', ')})`;
}

/** CSV and its kin. `text` is the start of the file, decoded. */
export function delimitedSheet(context: LoadContext, path: string, text: string): Sheet {
  countLines(text, 1);
  const start = text.split('\n', LIMITS.titleRows).join('\n');
  const delimiters = DELIMITERS.filter((delimiter) => delimiter === ',' || start.includes(delimiter));
  // R's write.table separates cells with spaces, and quotes its header.
  if (/^"[^"\n]*"( "[^"\n]*")+\n/.test(start)) delimiters.unshift(' ');
  let copy: Promise<TidyText> | undefined;
  return {
    unit: 'line',
    heads: delimiters.map((delimiter) => headOf(text, delimiter)),
    usesPoint: ({ delimiter }) => delimiter === ',' || delimiter === ' ',

    async quickCells({ head: { delimiter = ',' }, width, after }, wanted, numbering) {
      const asItIs = after === 1 && isUtf8Text(path);
      const file = asItIs ? path : (await (copy ??= tidyText(context, path, after))).path;
      // The reader's own TIME would take 01:00 PM for one in the morning, and its wide decimals are slow.
      const types = wanted.map((type) => (/^(DATE|BOOLEAN|DECIMAL\(18,)/.test(type) ? type : 'VARCHAR'));
      const sizes = { max_line_size: String(LIMITS.lineLength), buffer_size: '4000000' };
      const options = { delim: delimiter, ...QUOTING, dateformat: '%Y-%m-%d', ...sizes };
      const { paths, notes } = await piecesOf(context, file, delimiter, numbering);
      const scans: string[] = [];
      let before = asItIs ? 0 : after;
      for (const [i, piece] of paths.entries()) {
        const header = asItIs && i === 0;
        const rows = readCsv(piece, cellNames(width), { ...options, header }, types);
        const line = numbering === 'none' ? 'NULL::BIGINT' : 'row_number() OVER ()';
        scans.push(`SELECT ${line} + ${before + Number(header)} AS line, * FROM ${rows}`);
        before += numbering === 'lines' ? await linesOfFile(piece) : 2 ** 40;
      }
      const lines = numbering === 'lines' ? before - after : undefined;
      return { query: scans.join(' UNION ALL '), types, notes, lines };
    },

    async cells({ head: { delimiter = ',' }, width, after }) {
      const tidy = await (copy ??= tidyText(context, path, after));
      const names = cellNames(width + SPARE_CELLS);
      // No cell equals this `nullstr`, so a null is a cell that the row lacks.
      const rows = readCsv(tidy.path, names, {
        delim: delimiter,
        ...QUOTING,
        new_line: '\\n',
        nullstr: '\r',
        header: false,
        null_padding: true,
        parallel: false,
      });
      const spare = `concat(${names.slice(width).join(', ')})`;
      return {
        lastLine: tidy.lastLine,
        spare: 'spare',
        query: `SELECT (${after} + sum(lines) OVER (ROWS UNBOUNDED PRECEDING) - lines + 1)::BIGINT AS line, *
          FROM (SELECT ${cellNames(width).join(', ')}, ${spare} AS spare,
            lines_in(concat(${names.join(', ')})) AS lines FROM ${rows})`,
      };
    },
  };
}

/** Cells that are held in memory, read as the CSV they make. */
export function gridSheet(context: LoadContext, rows: string[][]): Sheet {
  const copy = scratchFile(context);
  writeFileSync(copy, stringify(rows));
  const sheet = delimitedSheet(context, copy, stringify(rows.slice(0, HEAD_ROWS)));
  return { ...sheet, unit: 'row', heads: sheet.heads.slice(0, 1) };
}
