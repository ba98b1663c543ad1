// Runs the queries of sql/checks/findings/ over the views of a drafted version.
import type { HolidayCorrection } from '../../methodology/calendar.js';
import { groupBy, unique } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { required } from '../../methodology/errors.js';
import type { Finding } from '../../methodology/findings.js';
import type { Decision } from '../../methodology/inputs.js';
import { notice } from '../../notices/notice.js';
import { bmvCalendar, namedQuery } from '../../store/assets.js';
import type { LoadContext } from '../context.js';
import { allChecks, type DataCheck } from './catalogue.js';

type Row = Omit<Finding, 'dates' | 'spoils'>;

/** Absent cells come as null. */
function findingOf(
  { code, series, index, facts, factor, since }: Row,
  dates: Day[],
  finds: DataCheck['finds'],
): Finding {
  return {
    ...notice(code, { series, index, ...facts }),
    dates,
    spoils: required(finds.get(code), `"-- finds:" line for ${code}`),
    ...(typeof factor === 'number' && { factor: Number(factor.toPrecision(6)) }),
    ...(since && { since }),
  };
}

/** The tables that several checks read, each made by the query of that name in sql/checks/ when one first does. */
const SHARED = ['priced-events', 'moves'];

async function createCalendar({ db }: LoadContext, since: Day): Promise<void> {
  const calendar = bmvCalendar(await db.rows<HolidayCorrection>('FROM holidays'));
  type Span = { index: string; first: Day; last: Day };
  const [market] = await db.rows<Span>(
    'SELECT min(date) AS first, max(date) AS last FROM market_days HAVING count(*) > 0',
  );
  const days = market ? calendar.businessDays(market.first, market.last) : [];
  const lists = await db.rows<Span>(
    `SELECT "index", min(date) AS first, max(date) AS last FROM constituents GROUP BY ALL HAVING last > first AND last >= '${since}'`,
  );
  // Reading the rulebooks takes a while, and most loads can do without.
  const reviews =
    lists.length > 0
      ? (await import('./index-rules.js')).reviewDays(
          calendar,
          await db.rows<Decision>('FROM decisions'),
          lists,
        )
      : [];
  await db.run(
    `CREATE OR REPLACE TABLE business_days AS SELECT unnest(from_json($days, '["DATE"]')) AS date`,
    { days: JSON.stringify(days) },
  );
  await db.run(
    `CREATE OR REPLACE TABLE review_days AS
     SELECT unnest(from_json($reviews, '[{"index": "VARCHAR", "review": "VARCHAR", "date": "DATE"}]'), recursive := true)`,
    { reviews: JSON.stringify(reviews) },
  );
}

/** The checks whose needs the data meets. Planning a query can take longer than running it. */
async function checksDue({ db }: LoadContext): Promise<DataCheck[]> {
  const checks = allChecks();
  const needs = unique(checks.flatMap((check) => check.needs));
  const tests = needs.map((need) => `EXISTS (SELECT 1 FROM ${need})`);
  const [row] = await db.rows<{ met: boolean[] }>(`SELECT [${tests.join(', ')}] AS met`);
  return checks.filter((check) => check.needs.every((need) => row?.met[needs.indexOf(need)]));
}

/** The findings from `since` on. `earlier` are those of the version that it builds on. */
export async function runChecks(
  context: LoadContext,
  since: Day,
  earlier: readonly Finding[],
): Promise<Finding[]> {
  const { db } = context;
  await createCalendar(context, since);
  await context.define('checks/macros');
  await db.run(`CREATE OR REPLACE TABLE steps AS ${namedQuery('checks/steps')}`);
  const checks = await checksDue(context);
  const reads = (table: string): boolean =>
    checks.some(({ query }) => new RegExp(`(FROM|JOIN) ${table}\\b`).test(query));
  for (const name of SHARED) {
    const table = name.replace('-', '_');
    if (reads(table) || reads('moves'))
      await db.run(`CREATE OR REPLACE TABLE ${table} AS ${namedQuery(`checks/${name}`)}`);
  }
  if (reads('earlier_findings'))
    await db.run(namedQuery('checks/earlier-findings'), { findings: JSON.stringify(earlier) });
  const found: Finding[] = [];
  for (const { query, finds } of checks) {
    await context.checkpoint();
    const rows = await db.rows<{ json: string; day: Day }>(
      `SELECT to_json(struct_update(found, date := NULL))::VARCHAR AS json, date::VARCHAR AS day
       FROM (${query}) AS found WHERE date >= '${since}'`,
    );
    for (const [json, same] of groupBy(rows, (row) => row.json))
      found.push(findingOf(JSON.parse(json) as Row, same.map(({ day }) => day).sort(), finds));
  }
  return found;
}
