// Our call is not the exchange's, so an explanation says where the official list went the other way.
import type { JobInputs } from '../../ledger/inputs/job-inputs.js';
import { addMonths, FAR_AHEAD } from '../../methodology/dates.js';
import type { InputTables } from '../../methodology/inputs.js';
import { Market } from '../../methodology/market/market.js';
import type { Snapshot } from '../../methodology/results.js';
import { notice, type Notice } from '../../notices/notice.js';

/** By the first list after the review took effect, and before the next one did. */
export function againstOfficialList(
  inputs: JobInputs,
  constituents: InputTables['constituents'],
  { index, review, effectiveDate, members, coverage }: Snapshot,
  series: string,
): Notice[] {
  if (coverage) return [];
  const until =
    inputs.timetable.between(index, addMonths(review, 1), addMonths(review, 12))[0]?.effectiveDate ??
    FAR_AHEAD;
  const rows = constituents.filter(
    (row) => row.index === index && row.date > effectiveDate && row.date < until,
  );
  const [day] = rows.map(({ date }) => date).sort();
  if (!day) return [];
  const market = new Market(inputs.loaded.data);
  const code = market.knows(series) ? market.codeOn(series, day) : series;
  const listed = rows.some((row) => row.date === day && row.series === code);
  const ours = members.some((member) => member.series === series);
  return listed === ours
    ? []
    : [notice(listed ? 'official-list.has' : 'official-list.lacks', { series, dates: [day] })];
}
