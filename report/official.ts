import * as units from '../analysis/units.js';
import type { Day } from '../methodology/dates.js';
import type { Notice } from '../notices/notice.js';
import type { Factsheet } from './factsheet.js';
import { chart, html, table, type Html } from './html.js';
import { section, type Edition } from './layout.js';

const MOST_DAYS = 5;
/** One basis point. A smaller gap is not worth a mark. */
const LEAST_GAP = 1e-4;

interface GapDay {
  date: Day;
  gap: number;
  cause?: Notice;
}

/** The days whose return is furthest from the official one, largest first, each with the cause that a run found. */
function largestGaps({ levels, levelsLedger }: Factsheet): GapDay[] {
  const witnessed = (levelsLedger?.entries ?? []).flatMap(({ witness }) => witness ?? []);
  const causes = witnessed.flatMap(({ diagnoses = [], effects = [] }) => [
    ...effects.map(({ from, finding }) => ({ from, to: from, cause: finding })),
    ...diagnoses,
  ]);
  const checked = levels.filter(({ gap }) => gap !== undefined);
  return checked
    .map(({ date, gap }, i) => ({ date, gap: Number(gap), since: checked[i - 1]?.date ?? '' }))
    .filter(({ gap }) => Math.abs(gap) >= LEAST_GAP)
    .sort((a, b) => Math.abs(b.gap) - Math.abs(a.gap))
    .slice(0, MOST_DAYS)
    .map(({ date, gap, since }) => {
      // The gap of a wrong close comes back at the next level.
      const own = causes.filter(({ from, to }) => from <= date && to >= since);
      return { date, gap, cause: (own.find(({ from }) => from > since) ?? own.at(-1))?.cause };
    });
}

function checksOf({ words }: Edition, { levels }: Factsheet, days: readonly GapDay[]): Html {
  const checked = levels.filter((level) => level.checked);
  const last = checked.at(-1);
  if (!last)
    return html`<p>${words.t('No run has checked these levels yet. The next close or replay will.')}</p>`;
  const summary = words.t(
    '{0} of {1} levels are checked. The last is that of {2}, whose return is {3} bp from the official one.',
    checked.length,
    levels.length,
    words.day(last.date),
    (1e4 * Math.abs(Number(last.gap))).toFixed(2),
  );
  const columns = [
    { title: words.t('Largest gaps'), cell: ({ date }: GapDay) => words.day(date) },
    { title: words.t('Gap, bp'), cell: ({ gap }: GapDay) => (1e4 * gap).toFixed(1), style: 'number' },
    {
      title: words.t('Diagnosis'),
      cell: ({ cause }: GapDay) => (cause ? words.say(cause) : words.t('None stands out.')),
    },
  ];
  return html`<p>${summary}</p>${days.length > 0 && table(columns, days)}`;
}

/** Our price level beside the official one on the days that have both, scaled to meet it on the first. */
export function officialSection(edition: Edition, sheet: Factsheet): Html | undefined {
  const [{ words }, { levels, official }] = [edition, sheet];
  const days = largestGaps(sheet);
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
        marked: days.map(({ date }) => date),
      },
    }),
    checksOf(edition, sheet, days),
  );
}
