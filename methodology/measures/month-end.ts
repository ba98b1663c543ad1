import { notice } from '../../notices/notice.js';
import { addMonths, monthOf, monthsBetween, type Day, type Month } from '../dates.js';
import type { Numeric } from '../inputs.js';
import type { Market } from '../market/market.js';
import { refusal } from '../refusal.js';
import type { LiquidityRow, MonthEnd } from '../results.js';
import { WINDOW_MONTHS, windowStart, type LiquidityInputs } from './liquidity-inputs.js';
import { LIQUIDITY_MEASURES, type LiquidityMeasure } from './names.js';

type Gaps = Pick<MonthEnd, 'month' | 'missingDays' | 'missingAdrMonths'>;

/** What the window of that many months lacks, on the BMV or on the ADRs' market. */
function gapsIn({ month, missingDays, missingAdrMonths }: Gaps, months: number, adr: boolean): string[] {
  const start = windowStart(month, months);
  return adr
    ? missingAdrMonths.filter((gap) => gap >= monthOf(start))
    : missingDays.filter((gap) => gap >= start);
}

export function requireWindow(monthEnd: Gaps, months: number, adr = false): void {
  const gaps = gapsIn(monthEnd, months, adr);
  if (gaps.length === 0) return;
  throw refusal(adr ? 'refused.adr-window' : 'refused.window', {
    months,
    month: monthEnd.month,
    count: gaps.length,
    gaps,
  });
}

export type MeasuredRow = Partial<Record<LiquidityMeasure | 'known_months', Numeric | null>>;

/** What the queries found for one reference month. */
export interface Measured {
  rows: ReadonlyMap<string, MeasuredRow>;
  crossThreshold: MonthEnd['crossThreshold'];
}

/** Puts the queries' results together, blanking each measure whose window is incomplete. */
export function assembleMonthEnd(
  market: Market,
  month: Month,
  { listings, businessDays }: LiquidityInputs,
  { rows: measured, crossThreshold }: Measured,
): MonthEnd {
  const referenceDate = market.calendar.lastBusinessDay(month);
  const start = windowStart(month);
  const loaded = new Set<Day>(market.daysWithRows(false, start, referenceDate));
  const adrMonths = new Set(market.daysWithRows(true, start, referenceDate).map(monthOf));
  const gaps: Gaps = {
    month,
    missingDays: businessDays.filter((day) => !loaded.has(day)),
    missingAdrMonths: monthsBetween(
      addMonths(month, 1 - WINDOW_MONTHS),
      monthOf(businessDays.at(-1) ?? referenceDate),
    ).filter((other) => !adrMonths.has(other)),
  };
  const names = Object.keys(LIQUIDITY_MEASURES) as LiquidityMeasure[];
  const complete = (adr: boolean): Set<LiquidityMeasure> =>
    new Set(names.filter((name) => gapsIn(gaps, LIQUIDITY_MEASURES[name].window, adr).length === 0));
  const measurable = { adr: complete(true), bmv: complete(false) };

  const series = listings.map(({ series }) => {
    const { type } = market.security(series);
    const usable = measurable[type === 'adr' ? 'adr' : 'bmv'];
    const known = Number(measured.get(series)?.known_months ?? WINDOW_MONTHS);
    const valueOf = (name: LiquidityMeasure): Numeric | null =>
      measured.get(series)?.[name] ?? ('total' in LIQUIDITY_MEASURES[name] ? '0.000000000000' : null);
    return {
      series,
      type,
      ...Object.fromEntries(
        names.map((name) => [
          name,
          usable.has(name) && LIQUIDITY_MEASURES[name].window <= known ? valueOf(name) : null,
        ]),
      ),
    } as LiquidityRow;
  });
  const withoutShares = listings
    .filter(({ series, fmc }) => fmc.includes(null) && measured.get(series)?.rawMtvr12m === null)
    .map(({ series }) => series);
  const withoutVolume = listings.map((one) => one.series).filter((one) => measured.get(one)?.known_months);
  const inWindow = businessDays.length - gaps.missingDays.length;
  return {
    ...gaps,
    referenceDate,
    crossThreshold,
    series,
    withoutShares,
    ...(withoutVolume.length > 0 && { withoutVolume }),
    notes:
      gaps.missingDays.length > 0
        ? [notice('short-cross-window', { loaded: inWindow, days: businessDays.length })]
        : [],
    warnings: [
      ...(withoutVolume.length > 0 ? [notice('unknown-volumes', { members: withoutVolume })] : []),
      ...market.findings(windowStart(month, 6), referenceDate, ({ index }) => !index),
    ],
  };
}
