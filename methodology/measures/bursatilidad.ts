import { notice } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import { addMonths, monthsBetween, type Month } from '../dates.js';
import { dec, mean, present, type Decimal } from '../decimal.js';
import { TIERS, type InputRows } from '../inputs.js';
import type { Rebalance } from '../selection/rebalance.js';
import { refusal } from '../refusal.js';
import { define } from './definition.js';
import type { Measures } from './measures.js';
import { ranksOf } from './ranks.js';

interface Bursatilidad {
  score: Decimal;
  /** 1 for alta to 4 for mínima. */
  tier: number;
  /** The tier was not in the table. */
  tierAssumed?: boolean;
}

/** Each series' place from the top of its own market, as a share: 0 for the first. */
function placings(rebalance: Rebalance, values: ReadonlyMap<string, Decimal>): Map<string, Decimal> {
  const markets = groupBy(
    values.keys(),
    (series) => rebalance.context.market.security(series).type === 'adr',
  );
  return new Map(
    [...markets.values()].flatMap((group) =>
      [...ranksOf(group, (series) => values.get(series))].map(
        ([series, rank]) => [series, dec(rank - 1).div(group.length)] as const,
      ),
    ),
  );
}

const quartile = (placing: Decimal): number => placing.times(4).floor().toNumber() + 1;

function estimatedScores(rebalance: Rebalance): Map<string, Bursatilidad> {
  rebalance.notes.push(notice('estimated-bursatilidad'));
  const rows = rebalance.context.monthEnd(rebalance.dataMonth).series;
  const values = rows.map(({ series, rawValue6m }) => [series, dec(rawValue6m ?? 0)] as const);
  const placed = placings(rebalance, new Map(values.filter(([, value]) => value.gt(0))));
  return new Map(
    [...placed].map(([series, placing]) => [
      series,
      { score: placing.neg().plus(1).times(10), tier: quartile(placing) },
    ]),
  );
}

type Rows = readonly InputRows['bursatilidad'][];

/** Most indices read each month. */
const parsedMonths = new WeakMap<Rows, ReadonlyMap<string, Bursatilidad>>();

function parseMonth(rebalance: Rebalance, rows: Rows): Map<string, Bursatilidad> {
  const scores = new Map(rows.map(({ series, score }) => [series, dec(score)]));
  const placed = rows.some(({ tier }) => !tier) ? placings(rebalance, scores) : undefined;
  const tierOf = ({ series, tier }: Rows[number]): number =>
    tier ? TIERS.indexOf(tier) + 1 : quartile(placed?.get(series) ?? dec(0));
  return new Map(
    rows.map((row) => [row.series, { score: dec(row.score), tier: tierOf(row), tierAssumed: !row.tier }]),
  );
}

/** The exchange's scores for a month, which must cover each market that `universe` trades in. */
function loadedScores(
  rebalance: Rebalance,
  month: Month,
  universe: readonly string[],
): ReadonlyMap<string, Bursatilidad> {
  const rows = rebalance.context.market.bursatilidad(month);
  const { market } = rebalance.context;
  const isAdr = (series: string): boolean => market.security(series).type === 'adr';
  const covered = new Set(rows.map(({ series }) => isAdr(series)));
  const lacking = universe.find((series) => !covered.has(isAdr(series)));
  if (lacking !== undefined) {
    throw refusal('refused.scores', { month, market: isAdr(lacking) ? 'ADRs' : 'BMV series' });
  }
  const scores = parsedMonths.get(rows) ?? parseMonth(rebalance, rows);
  parsedMonths.set(rows, scores);
  return scores;
}

const scoreIn = (
  month: ReadonlyMap<string, Bursatilidad>,
  measures: Measures,
  series: string,
): Bursatilidad | undefined =>
  measures
    .codesOf(series)
    .map((code) => month.get(code))
    .find(Boolean);

/** The mean over those of the last six months in which the series has a score. */
function meanScores(measures: Measures): Map<string, Decimal | null> {
  const { rebalance, universe } = measures;
  const months = monthsBetween(addMonths(rebalance.dataMonth, -5), rebalance.dataMonth);
  const { market } = rebalance.context;
  const monthly = months.map((month) => {
    const listed = universe.filter(
      (series) => market.listedOn(series, rebalance.referenceDate) <= `${month}-01`,
    );
    return loadedScores(rebalance, month, listed);
  });
  return new Map(
    universe.map((series) => {
      const scores = present(monthly.map((month) => scoreIn(month, measures, series)?.score));
      return [measures.formerly(series), scores.length > 0 ? mean(scores) : null];
    }),
  );
}

function scoreOf(measures: Measures, series: string): Bursatilidad | undefined {
  const { rebalance, universe } = measures;
  const estimated = rebalance.rules.bursatilidad === 'estimate';
  if (estimated) measures.monthEnd(6, series);
  const scores = measures.once('bursatilidad', () =>
    estimated ? estimatedScores(rebalance) : loadedScores(rebalance, rebalance.dataMonth, universe),
  );
  return scoreIn(scores, measures, series);
}

export const BURSATILIDAD = define({
  bursatilidad: {
    label: 'Bursatilidad score',
    unit: 'number',
    needs: ['bursatilidad'],
    value: (measures, series) => scoreOf(measures, series)?.score ?? null,
  },
  bursatilidad6m: {
    label: '6-month mean Bursatilidad score',
    unit: 'number',
    monthEnds: 6,
    needs: ['bursatilidad'],
    value(measures, series) {
      // The estimate already spans six months.
      if (measures.rebalance.rules.bursatilidad === 'estimate')
        return scoreOf(measures, series)?.score ?? null;
      return measures.once('mean scores', () => meanScores(measures)).get(measures.formerly(series)) ?? null;
    },
  },
  bursatilidadTier: {
    label: 'Bursatilidad tier',
    unit: 'tier',
    needs: ['bursatilidad'],
    ascending: true,
    value(measures, series) {
      const found = scoreOf(measures, series);
      if (found?.tierAssumed) measures.rebalance.notes.push(notice('assumed-tier'));
      return found ? dec(found.tier) : null;
    },
  },
});
