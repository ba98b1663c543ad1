// A period's price return by series and by sector, or the gap between two indices' returns.
import type { Published } from '../../ledger/reading/published.js';
import { groupBy, unique } from '../../methodology/collections.js';
import { compareText, type Day, FAR_AHEAD } from '../../methodology/dates.js';
import { dec, type Decimal, fixed, sum, ZERO } from '../../methodology/decimal.js';
import { contributionsOver } from '../../methodology/fund/contributions.js';
import type { Security } from '../../methodology/inputs.js';
import { Market } from '../../methodology/market/market.js';
import { refusal } from '../../methodology/refusal.js';
import { sectorGroupOf } from '../../methodology/market/sectors.js';
import { notice } from '../../notices/notice.js';
import { Database } from '../../store/duckdb/database.js';
import { readTables } from '../../store/duckdb/read-inputs.js';
import { figure, inputsOfLevels, requireUnbroken, walk } from './history.js';
import type { PeriodExplanation, PeriodOptions, Share } from './terms.js';

/** Published levels carry 12 decimals, so a true sum is far closer than this. */
const AGREEMENT = 1e-9;

/** By company. They add up exactly to the published return. */
async function contributionsTo(published: Published, name: string, from: Day, to: Day) {
  const inputs = await inputsOfLevels(published, name);
  const levels = published.levels(name, 'MXN', undefined, { from, to });
  requireUnbroken(name, levels);
  const whole = dec(
    fixed(
      dec(levels.at(-1)?.pr ?? 1)
        .div(levels[0]?.pr ?? 1)
        .minus(1),
    ),
  );
  const market = new Market(inputs.loaded.data);
  const days = [...walk(published, name, inputs, from, to)].flat();
  const parts = [...contributionsOver(days, (series) => market.codeOn(series, to))]
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
    .map(([series, part]): [string, Decimal] => [series, dec(figure(part))]);
  const rounding = whole.minus(sum(parts.map(([, part]) => part)));
  if (rounding.abs().gt(whole.abs().plus(1).times(AGREEMENT)))
    throw refusal('fund.refused.sum', { index: name });
  // The largest takes the rounding of the twelfth decimal.
  if (parts[0]) parts[0][1] = parts[0][1].plus(rounding);
  return { whole, parts: new Map(parts), inputs };
}

/** No result reads a sector, so one that was loaded since the last run counts at once. */
async function newestSecurities(published: Published): Promise<readonly Security[]> {
  const tables = await Database.with((db) =>
    readTables(db, published.store, published.data(), ['securities']),
  );
  return tables.securities;
}

export async function explainPeriod(
  published: Published,
  name: string,
  options: PeriodOptions,
): Promise<PeriodExplanation> {
  const { against } = options;
  const index = against ? `${name}, ${against}` : name;
  const daysOf = (one: string): Day[] => {
    // Refuses an index with no levels.
    published.levelsLedger(one);
    return published.levelDays(one);
  };
  const others = against ? new Set(daysOf(against)) : undefined;
  const days = daysOf(name).filter((day) => others?.has(day) ?? true);
  const from = days.findLast((day) => day <= (options.from ?? '')) ?? days[0];
  const to = days.findLast((day) => day <= (options.to ?? FAR_AHEAD));
  if (!from || !to || from >= to)
    throw refusal('fund.refused.range', { index, first: days[0], last: days.at(-1) });

  const ours = await contributionsTo(published, name, from, to);
  const theirs = against ? await contributionsTo(published, against, from, to) : undefined;
  const { data, manifest } = ours.inputs.loaded;
  const isNewest = manifest.version === published.data().version;
  const securities = new Map(
    (isNewest ? data.tables.securities : await newestSecurities(published)).map((one) => [one.series, one]),
  );
  const shareOf = (companies: readonly string[]): Share => {
    const partOf = (side?: typeof ours): Decimal => sum(companies.map((series) => side?.parts.get(series)));
    const [one, two] = [partOf(ours), partOf(theirs)];
    return {
      contribution: fixed(one.minus(two)),
      ...(theirs && { toIndex: fixed(one), toAgainst: fixed(two) }),
    };
  };
  const highestFirst = (a: Share, b: Share): number => dec(b.contribution).cmp(a.contribution);
  const companies = unique([...ours.parts.keys(), ...(theirs?.parts.keys() ?? [])]).sort(compareText);
  const sectorOfSeries = (series: string): string => sectorGroupOf(securities.get(series));
  const closeFor = (day?: Day): Day | undefined => day && data.calendar.onOrBefore(day);
  const isWhole = (closeFor(options.from) ?? from) === from && (closeFor(options.to) ?? to) === to;
  return {
    index: name,
    ...(against && { against }),
    from,
    to,
    return: fixed(ours.whole.minus(theirs?.whole ?? ZERO)),
    ...(theirs && { indexReturn: fixed(ours.whole), againstReturn: fixed(theirs.whole) }),
    series: companies
      .map((series) => ({ series, sector: sectorOfSeries(series), ...shareOf([series]) }))
      .sort(highestFirst),
    sectors: [...groupBy(companies, sectorOfSeries)]
      .map(([sector, members]) => ({ sector, ...shareOf(members) }))
      .sort(highestFirst),
    warnings: isWhole ? [] : [notice('fund.other-closes', { index, from, to })],
  };
}
