// What lies ahead for an index's members, from the rows loaded so far.
import { TracedContext } from '../../ledger/inputs/traced-context.js';
import type { Published } from '../../ledger/reading/published.js';
import { addDays, compareText, type Day, FAR_AHEAD } from '../../methodology/dates.js';
import { dec, decOrNull, fixed, fixedOrNull } from '../../methodology/decimal.js';
import { decisionsOf } from '../../methodology/membership/records.js';
import { latestJobInputsOf, sessionOf } from '../baskets.js';
import type { SqlValue } from '../typed-table.js';

type Upcoming = { date: Day; series: string | null; type: string } & Record<string, SqlValue>;

/** After the close of `day`, for its members and for those of a review pending then. Each `date` is an open. */
export async function upcomingEvents(
  published: Published,
  name: string,
  day: Day,
  to = FAR_AHEAD,
): Promise<Upcoming[]> {
  const { closing } = await sessionOf(published.behind, name, day);
  const inputs = await latestJobInputsOf(published, name, published.levelsLedger(name));
  const context = new TracedContext(inputs);
  const { market } = context;
  const pending = published
    .entries(name, 'reviews')
    .filter((entry) => entry.from <= day && day <= entry.to)
    .map((entry) => inputs.basket(entry));
  for (const { review } of pending) published.behind.review(name, review);
  const decisions = decisionsOf(context, published.address(name).index, addDays(day, 1), to);
  const members = new Set(
    [...closing, ...pending.flatMap((basket) => basket.members), ...decisions].map(({ series }) => series),
  );
  const figure = (value: string | null): string | null => fixedOrNull(decOrNull(value));

  const rows: Upcoming[] = [];
  for (const event of market.events(day, to)) {
    if (!members.has(event.series)) continue;
    // The series that an event brings in has events of its own.
    if (event.type === 'spin_off' || event.type === 'conversion') members.add(event.other);
    const currency = event.currency ?? market.security(event.series).currency;
    rows.push({
      ...event,
      amount: figure(event.amount),
      ratio: figure(event.ratio),
      price: figure(event.price),
      currency,
    });
  }
  for (const row of inputs.loaded.data.tables.shares) {
    if (row.date > day && members.has(row.series))
      rows.push({ ...row, type: 'shares', float: fixed(dec(row.float)) });
  }
  for (const { date, series, action, price, reason } of decisions)
    rows.push({ date, series, type: `committee_${action}`, price: figure(price), note: reason });
  for (const { review, kind, effectiveDate, added, removed } of pending) {
    const common = {
      date: market.calendar.shift(effectiveDate, 1),
      note: `${review} review, after the close of ${effectiveDate}`,
    };
    rows.push({ ...common, series: null, type: kind });
    rows.push(...added.map((series) => ({ ...common, series, type: 'review_add' })));
    rows.push(...removed.map((series) => ({ ...common, series, type: 'review_remove' })));
  }
  return rows.filter(({ date }) => date <= to).sort((a, b) => compareText(a.date, b.date));
}
