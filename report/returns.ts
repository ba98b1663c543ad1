// What moved an index this year, and its return in each calendar year.
import * as units from '../analysis/units.js';
import { groupBy } from '../methodology/collections.js';
import { yearOf } from '../methodology/dates.js';
import type { Factsheet } from './factsheet.js';
import { chart, type Html } from './html.js';
import { type Edition, section } from './layout.js';

/** At each end of the ranking. */
const CHARTED = 6;

const rounded = (value: string | number): number => Number(Number(value).toFixed(6));

export function contributionsSection({ words }: Edition, { year }: Factsheet): Html | undefined {
  if (!year) return undefined;
  const title = words.t("This year's contributions");
  if ('code' in year) return section(title, words.say(year));
  const { series, from, to } = year;
  const others = series.length > 2 * CHARTED + 1 ? series.slice(CHARTED, -CHARTED) : [];
  const rows = series.map((one) => ({ name: one.series, value: Number(one.contribution) }));
  if (others.length > 0) {
    const value = others.reduce((total, { contribution }) => total + Number(contribution), 0);
    rows.splice(CHARTED, others.length, { name: words.t('The other {0}', others.length), value });
  }
  return section(
    title,
    words.t(
      'They add up to the price return of {0}, from the close of {1} to that of {2}.',
      units.change(year.return),
      words.day(from),
      words.day(to),
    ),
    chart('returns', title, {
      labels: rows.map(({ name }) => name),
      bars: [{ name: words.t('Contribution'), values: rows.map(({ value }) => rounded(value)) }],
    }),
  );
}

export function yearsSection({ words }: Edition, { levels }: Factsheet): Html | undefined {
  const [first, last] = [levels[0], levels.at(-1)];
  if (!first || !last || yearOf(first.date) === yearOf(last.date)) return undefined;
  const ends = [...groupBy(levels, ({ date }) => yearOf(date)).values()].map((days) => days.at(-1) ?? first);
  const years = ends
    .map((end, i) => ({ start: ends[i - 1] ?? first, end }))
    .filter(({ start, end }) => start !== end);
  const bars = (name: string, variant: 'pr' | 'tr') => ({
    name,
    values: years.map(({ start, end }) => rounded(Number(end[variant]) / Number(start[variant]) - 1)),
  });
  const title = words.t('Returns by calendar year');
  return section(
    title,
    words.t(
      'The first year runs from {0}, and the last to {1}.',
      words.day(first.date),
      words.day(last.date),
    ),
    chart('returns', title, {
      labels: years.map(({ end }) => String(yearOf(end.date))),
      bars: [bars(words.t('Price'), 'pr'), ...(first.tr ? [bars(words.t('Total return'), 'tr')] : [])],
      upright: true,
    }),
  );
}
