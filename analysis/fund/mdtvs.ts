// The 3-month MDTVs of many month-ends, most of which a backtest has not measured.
import type { JobInputs } from '../../ledger/inputs/job-inputs.js';
import { nameOfRead } from '../../ledger/inputs/reads.js';
import type { Published } from '../../ledger/reading/published.js';
import { cached, unique } from '../../methodology/collections.js';
import { addDays, type Day, type Month } from '../../methodology/dates.js';
import { ONE } from '../../methodology/decimal.js';
import { Market } from '../../methodology/market/market.js';
import { WINDOW_MONTHS, windowStart } from '../../methodology/measures/liquidity-inputs.js';
import { Database } from '../../store/duckdb/database.js';
import { measureMdtvs, prepareLiquidity } from '../../store/duckdb/liquidity.js';

export type MdtvOf = (series: string, day: Day) => number | undefined;

/** The days on which a company traded under each of its codes. */
function codesOf(market: Market, company: string, until: Day) {
  const history = market.history(company, until);
  let last_day = until;
  return history.lineage.map(({ series }, i) => {
    const isOldest = i === history.lineage.length - 1;
    const first_day = isOldest ? history.listedOn : market.history(series, last_day).since;
    const code = { company, series, first_day, last_day };
    if (!isOldest) last_day = addDays(first_day, -1);
    return code;
  });
}

/** In pesos, for those series at the last month-end up to any of those closes. `until` is past all their changes of code. */
export async function mdtvsFor(
  published: Published,
  inputs: JobInputs,
  series: Iterable<string>,
  closes: readonly Day[],
  until: Day,
): Promise<MdtvOf> {
  const market = new Market(inputs.loaded.data);
  const { calendar } = market;
  const monthsOf = new Map(closes.map((day) => [day, calendar.lastWholeMonth(day)]));
  const months: Month[] = unique(monthsOf.values()).sort();
  const [first, last] = [months[0], months.at(-1)];
  if (!first || !last) return () => undefined;
  const [from, to] = [windowStart(first), calendar.lastBusinessDay(last)];
  const companies = new Map<string, string>();
  const companyOf = (code: string): string => cached(companies, code, () => market.codeOn(code, until));
  const windows = months.flatMap((month) =>
    Array.from({ length: WINDOW_MONTHS }, (_, age) => ({
      reference: calendar.lastBusinessDay(month),
      month: windowStart(month, age + 1),
      age,
    })),
  );
  const codes = unique([...series].map(companyOf)).flatMap((company) => codesOf(market, company, until));
  const mdtvs = await Database.with(async (db) => {
    await prepareLiquidity(db, inputs.store, inputs.loaded.manifest, from, to);
    return measureMdtvs(db, { businessDays: calendar.businessDays(from, to), windows }, codes);
  });
  const reads = [nameOfRead({ kind: 'rows', source: 'daily', from, to })];
  published.behind.use({ kind: 'on-demand', month: last, dataVersion: inputs.job.dataVersion, reads });

  return (code, day) => {
    const mdtv = mdtvs.get(`${monthsOf.get(day)} ${companyOf(code)}`);
    const { currency } = market.security(code);
    return mdtv && currency !== 'MXN' ? mdtv * market.inPesos(ONE, currency, day).toNumber() : mdtv;
  };
}
