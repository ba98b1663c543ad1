import { Refusal } from '../../methodology/errors.js';
import { quoteName, quotePath, quoteText } from '../../store/duckdb/database.js';
import { valuesOf, type LoadContext } from '../context.js';
import { LIMITS } from '../limits.js';
import type { Zones } from './arrow-schema.js';
import { readCsv } from './delimited.js';
import { HEAD_ROWS, type Head, type Sheet } from './sheet.js';
import { tidyText } from './text.js';

const WIDEST_DECIMAL = 38;
const INSTANT = 'TIMESTAMP WITH TIME ZONE';

/** Whether a cast gives what the value's text would. A double's may differ in the last digit. */
const converts = (type: string, wanted: string): boolean =>
  type === wanted || (/^(DECIMAL\(\d+,\d+\)|INTEGER|BIGINT)$/.test(type) && wanted.startsWith('DECIMAL'));

/** A sheet whose column names are apart from its rows. `rows` is `numbered` with no `line`, where that is quicker. */
export async function namedSheet(
  { db }: LoadContext,
  unit: Sheet['unit'],
  columns: { name: string; text: string; type?: string; unreadable?: string }[],
  numbered: string,
  rows = numbered,
): Promise<Sheet> {
  const cells = columns.map(({ text }, i) => `${text} AS c${i}`).join(', ');
  const sample = await db.rows<Record<string, string | null>>(
    `SELECT ${cells} FROM ${rows} LIMIT ${HEAD_ROWS}`,
  );
  const head: Head = {
    rows: [
      { cells: columns.map(({ name }) => name), line: 0 },
      ...sample.map((row, i) => ({ cells: Object.values(row).map((cell) => cell ?? ''), line: i + 1 })),
    ],
  };
  return {
    unit,
    heads: [head],
    unreadable: new Map(
      columns.flatMap(({ unreadable }, at) => (unreadable ? [[at, unreadable] as const] : [])),
    ),
    usesPoint: () => true,
    quickCells(_, wanted, numbering) {
      const types = columns.map(
        ({ type = '' }, i) => (converts(type, wanted[i] ?? '') && wanted[i]) || 'VARCHAR',
      );
      const typed = columns.map(
        ({ text }, i) => `${types[i] === 'VARCHAR' ? text : `v${i}::${types[i]}`} AS c${i}`,
      );
      const from = numbering === 'none' ? rows : numbered;
      return Promise.resolve({ query: `SELECT line, ${typed.join(', ')} FROM ${from}`, types });
    },
    cells: ({ after }) =>
      Promise.resolve({ query: `SELECT line, ${cells} FROM ${numbered} WHERE line > ${after}` }),
  };
}

/** An instant as its zone's clock shows it, with the offset. DuckDB would use the machine's zone. */
export function instantText(instant: string, zone = 'UTC'): string {
  const utc = `make_timestamp(epoch_us(${instant}))`;
  if (zone === 'UTC') return `${utc} || 'Z'`;
  const offset = /^[-+]\d\d:\d\d$/.test(zone) ? `INTERVAL '${zone.replace('+', '')}:00'` : undefined;
  const local = offset ? `${utc} + ${offset}` : `timezone(${quoteText(zone)}, ${instant})`;
  return `with_offset(${local}, ${utc})`;
}

/** Parquet keeps instants in UTC. Their zones are in the Arrow schema that pandas and its kin add. */
async function zonesOf({ db }: LoadContext, path: string): Promise<Zones> {
  const [found] = await db.rows<{ schema: string }>(
    `SELECT value::VARCHAR AS schema FROM parquet_kv_metadata(${quotePath(path)}) WHERE key = 'ARROW:schema'`,
  );
  return found
    ? (await import('./arrow-schema.js')).zonesInSchema(Buffer.from(found.schema, 'base64'))
    : new Map();
}

export async function parquetSheet(context: LoadContext, path: string): Promise<Sheet> {
  const rows = `read_parquet(${quotePath(path)}, hive_partitioning = false, binary_as_string = true)`;
  const described = await context.db.rows<{ column_name: string; column_type: string }>(
    `DESCRIBE FROM ${rows}`,
  );
  const stored = await context.db.rows<{
    name: string;
    type: string | null;
    precision: number | null;
    scale: number | null;
  }>(
    `SELECT name, type, precision::INTEGER AS precision, scale::INTEGER AS scale FROM parquet_schema(${quotePath(path)})`,
  );
  const hasInstants =
    described.some(({ column_type }) => column_type === INSTANT) ||
    stored.some(({ type }) => type === 'INT96');
  const zones = hasInstants ? await zonesOf(context, path) : undefined;
  const columns = described.map(({ column_name: name, column_type: type }, i) => {
    const own = stored.find((column) => column.name === name && column.type);
    // DuckDB takes a wider decimal for a double, and gets it wrong.
    if ((own?.precision ?? 0) > WIDEST_DECIMAL)
      return { name, text: 'NULL::VARCHAR', unreadable: `DECIMAL(${own?.precision},${own?.scale})` };
    // Spark, Hive and Impala write INT96 in UTC. Only an Arrow schema can say that it is a local time.
    if (own?.type === 'INT96' && (!zones?.has(name) || zones.get(name)))
      return { name, text: instantText(`timezone('UTC', v${i})`, zones?.get(name)) };
    const text = type === INSTANT ? instantText(`v${i}`, zones?.get(name)) : `v${i}::VARCHAR`;
    return { name, type, text, unreadable: /^(STRUCT|MAP|UNION)|\]$/.test(type) ? type : undefined };
  });
  const renamed = columns.map(({ name }, i) => `${quoteName(name)} AS v${i}`).join(', ');
  const withLine = (line: string): string => `(SELECT ${line} AS line, ${renamed} FROM ${rows})`;
  return namedSheet(context, 'row', columns, withLine('row_number() OVER ()'), withLine('NULL::BIGINT'));
}

export async function jsonLinesSheet(context: LoadContext, path: string): Promise<Sheet> {
  const tidy = await tidyText(context, path, 0);
  const file = readCsv(tidy.path, ['text'], { delim: '\x01', quote: '', escape: '', header: false });
  const lines = `(FROM (SELECT row_number() OVER () AS line, text FROM ${file}) WHERE clean(text) IS NOT NULL)`;
  const [bad] = await context.db.rows<{ line: string }>(
    `SELECT line FROM ${lines} WHERE CASE WHEN json_valid(text) THEN json_type(text) <> 'OBJECT' ELSE true END LIMIT 1`,
  );
  if (bad)
    throw new Refusal(`line ${bad.line} is not a JSON object. JSON Lines has one whole object a line.`);
  const names = `SELECT DISTINCT unnest(json_keys(text)) FROM ${lines} ORDER BY 1`;
  const keys = await valuesOf(context, `${names} LIMIT ${LIMITS.columns + 1}`);
  if (keys.length === 0) throw new Refusal('has only empty JSON objects.');
  const pointers = keys.map((name) => quoteText(`/${name.replaceAll('~', '~0').replaceAll('/', '~1')}`));
  const rows = `(SELECT line, json_extract_string(text, [${pointers.join(', ')}]) AS cells FROM ${lines})`;
  const columns = keys.map((name, i) => ({ name, text: `cells[${i + 1}]` }));
  return namedSheet(context, 'line', columns, rows);
}
