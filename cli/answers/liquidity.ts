import * as units from '../../analysis/units.js';
import type { Marks } from '../../ledger/reading/figures.js';
import type { Published, Versioned } from '../../ledger/reading/published.js';
import type { Month } from '../../methodology/dates.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import { requireWindow } from '../../methodology/measures/month-end.js';
import type { LiquidityRow, MonthEnd } from '../../methodology/results.js';
import { notice } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import type { Format } from '../options.js';
import { type Column, markWords, print } from '../output.js';

const MOST_FINDINGS = 5;

const LIQUIDITY_COLUMNS: Column<LiquidityRow>[] = [
  { key: 'series', title: 'Series' },
  { key: 'mdtv3m', title: 'MDTV 3m', readable: units.money },
  { key: 'mdtv6m', title: 'MDTV 6m', readable: units.money },
  { key: 'mtvr3m', title: 'MTVR 3m', readable: units.percent },
  { key: 'mtvr6m', title: 'MTVR 6m', readable: units.percent },
  { key: 'vwap3m', title: 'VWAP 3m', readable: units.level },
  { key: 'vwapFmc3m', title: 'VWAP FMC', readable: units.money },
  { key: 'tradedShare6m', title: 'Days traded', readable: units.percent },
];

/** The month-end, whose own findings are told here since they have no size. */
export async function askLiquidity(
  published: Published,
  month: Month,
  version?: number,
): Promise<Versioned<MonthEnd>> {
  const monthEnd = published.deferredMonths().includes(month)
    ? await (await import('../../analysis/deferred.js')).liquidityOf(published, month, version)
    : published.monthEnd(month, version);
  requireWindow(monthEnd, 6);
  const folded = monthEnd.warnings.filter(isSeriesFinding).slice(MOST_FINDINGS);
  published.say(...monthEnd.warnings.filter((warning) => !folded.includes(warning)));
  if (folded.length > 0) published.say(notice('findings.more', { count: folded.length }));
  return monthEnd;
}

export function printLiquidity(format: Format, monthEnd: Versioned<MonthEnd> & Marks, all?: boolean): void {
  const { referenceDate, crossThreshold, notes } = monthEnd;
  // ADRs are measured in dollars and without the adjustment, so they appear only in the full JSON and CSV.
  const series = monthEnd.series.filter(({ type }) =>
    all ? type !== 'adr' || format !== 'table' : type === 'equity',
  );
  const everyColumn = Object.keys(series[0] ?? {}).map((key) => ({ key }));

  print(format, {
    json: { ...monthEnd, series },
    columns: all && format === 'csv' ? everyColumn : LIQUIDITY_COLUMNS,
    rows: series,
    heading: [
      `Liquidity at ${referenceDate}, as the IPC measures it (version ${monthEnd.version})${markWords(monthEnd)}`,
      `Crosses count up to ${units.weight(crossThreshold?.value ?? 0)} of a day's value and ${units.weight(crossThreshold?.volume ?? 0)} of its volume.`,
    ],
    footer: notes.map(inEnglish),
  });
}
