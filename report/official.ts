import * as units from '../analysis/units.js';
import type { Factsheet } from './factsheet.js';
import { chart, type Html } from './html.js';
import { section, type Edition } from './layout.js';

/** Our price level beside the official one on the days that have both, scaled to meet it on the first. */
export function officialSection({ words }: Edition, { levels, official }: Factsheet): Html | undefined {
  const shared = levels.filter(({ date }) => official.has(date));
  const theirs = shared.map(({ date }) => official.get(date) ?? 0);
  const [first] = shared;
  if (!first || shared.length < 2) return undefined;
  const scale = (theirs[0] ?? 0) / Number(first.pr);
  const ours = shared.map(({ pr }) => Number(pr) * scale);
  const gaps = ours.map((level, i) => level / (theirs[i] ?? level) - 1);
  const title = words.t('Against the official level');
  const lead = words.t(
    'From a common start on {0}, the gap is {1} on {2}, and at most {3}.',
    words.day(first.date),
    units.change(gaps.at(-1) ?? 0),
    words.day(shared.at(-1)?.date ?? first.date),
    units.weight(gaps.reduce((most, gap) => Math.max(most, Math.abs(gap)), 0)),
  );
  const line = (name: string, values: number[]) => ({
    name: words.t(name),
    values: values.map((value) => Number(value.toPrecision(7))),
  });
  return section(
    title,
    lead,
    chart('levels', title, {
      dates: shared.map(({ date }) => date),
      lines: [line('Calculated', ours), line('Official', theirs)],
      below: {
        ...line(
          'Gap',
          gaps.map((gap) => Number(gap.toFixed(6))),
        ),
        digits: 2,
      },
    }),
  );
}
