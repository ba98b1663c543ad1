// A period's price return by member.
import { type IndexDay, total } from './days.js';

/**
 * Each day's contributions, scaled by the index's growth up to the day before, so that they add up to the return.
 * `companyOf` gives one name to all of a company's codes.
 */
export function contributionsOver(
  days: Iterable<IndexDay>,
  companyOf: (series: string) => string,
): Map<string, number> {
  const bySeries = new Map<string, number>();
  let growth = 1;
  for (const { moves, starts } of days) {
    if (starts) continue;
    for (const { series, opening, closing } of moves)
      bySeries.set(series, (bySeries.get(series) ?? 0) + (closing - opening) * growth);
    growth *= total(moves, ({ closing }) => closing);
  }
  const byCompany = new Map<string, number>();
  for (const [series, contribution] of bySeries)
    byCompany.set(companyOf(series), (byCompany.get(companyOf(series)) ?? 0) + contribution);
  return byCompany;
}
