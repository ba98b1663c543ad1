import { stringify } from 'csv-stringify/sync';
import { proFormaOf } from '../analysis/baskets.js';
import { inertText } from '../analysis/spreadsheet-text.js';
import type { StepResult } from '../ledger/job.js';
import { Published } from '../ledger/published.js';
import type { Day } from '../methodology/dates.js';
import { OFFICIAL } from '../methodology/results.js';
import { publishedIndices, writeProForma } from '../store/results.js';
import type { Store } from '../store/store.js';

/** Writes the day's pro-forma constituents of each review that is pending. */
export async function writeProFormaFiles(store: Store, date: Day): Promise<StepResult> {
  const published = new Published(store);
  const paths: string[] = [];
  for (const index of publishedIndices(store, OFFICIAL)) {
    const pending = published.entries(index, 'reviews').find(({ from, to }) => from <= date && date <= to);
    if (!pending || published.review(index, pending.name).proFormaDate > date) continue;
    const { review, effectiveDate, constituents } = await proFormaOf(published, index, pending.name, date);
    const rows = constituents.map((row) => ({
      index,
      review,
      date,
      effectiveDate,
      ...row,
      series: inertText(row.series),
    }));
    if (rows.length > 0)
      paths.push(writeProForma(store, date, `${index}-${review}`, stringify(rows, { header: true })));
  }
  return { published: paths.length, unchanged: 0, reused: 0, restated: [], warnings: [] };
}
