// The factsheet's sections on who joined, who left, and who might.
import { checkFigures, distanceOf } from '../analysis/explain/checks.js';
import * as units from '../analysis/units.js';
import type { Snapshot, WatchedSeries } from '../methodology/results.js';
import type { Factsheet } from './factsheet.js';
import { chart, html, type Html, table, type TableColumn } from './html.js';
import { type Edition, section } from './layout.js';
import type { Axis } from './size-liquidity.js';
import type { PageWords } from './words.js';

const MOST_WATCHED = 12;

const tagged = (series: string, kind: string, text: string): Html =>
  html`<span class="change">${series} <span class="tag ${kind}">${text}</span></span>`;

/** From the snapshot's verdicts: what admitted the series, or each rule it failed. */
function reasonFor(words: PageWords, snapshot: Snapshot, series: string, added: boolean): string {
  const verdicts = snapshot.candidates.find((candidate) => candidate.series === series)?.verdicts;
  if (!verdicts)
    return words.t(added ? 'Takes the place of a converted series' : 'No longer in the universe');
  const titleOf = (step: string): string =>
    words.say(snapshot.rules.steps.find(({ id }) => id === step)?.title ?? step);
  if (added) {
    const deciding =
      verdicts.findLast(({ admits }) => admits) ??
      verdicts.findLast(({ place, checks }) => place && Number(checks[0]?.threshold) !== 1);
    if (!deciding) return words.t('Passes every screen');
    return `${titleOf(deciding.step)}: ${deciding.place ? words.t('place {0}', deciding.place) : words.say(deciding.note ?? '')}`;
  }
  const failures = verdicts.filter(({ pass, admits }) => !pass && !admits).slice(0, 2);
  const reasons = failures.map(({ step, checks, note, place }) => {
    const failed = checks.find(({ pass }) => !pass);
    if (failed && !note && failed.measure !== 'place') return words.check(failed);
    return [titleOf(step), note ? words.say(note) : place && words.t('place {0}', place)]
      .filter(Boolean)
      .join(': ');
  });
  return reasons.join('\n');
}

export function changesSection(
  { words }: Edition,
  { reconstitution, review, changes }: Factsheet,
): Html | undefined {
  if (!reconstitution || reconstitution.coverage) return undefined;
  const first =
    reconstitution.removed.length === 0 && reconstitution.added.length === reconstitution.members.length;
  const reviews = [
    ...(first ? [] : [reconstitution]),
    ...(review && review !== reconstitution ? [review] : []),
  ];
  const rows = [
    ...reviews.flatMap((snapshot) =>
      [true, false].flatMap((added) =>
        (added ? snapshot.added : snapshot.removed).map((series) => ({
          date: snapshot.effectiveDate,
          series,
          added,
          reason: reasonFor(words, snapshot, series, added),
        })),
      ),
    ),
    ...changes.map(({ date, action, series, other, cause }) => ({
      date,
      series: other ?? series,
      added: action !== 'remove',
      reason: other
        ? words.t(action === 'spin-off' ? 'Spun off from {0}' : 'Converted from {0}', series)
        : words.say(cause),
    })),
  ];
  const lead = words.t(
    first
      ? 'The reconstitution of {0} was the first, so every member was new.'
      : 'At the reconstitution of {0}, and since.',
    reconstitution.review,
  );
  const columns: TableColumn<(typeof rows)[number]>[] = [
    {
      title: words.t('Series'),
      style: 'series',
      cell: ({ series, added }) => tagged(series, added ? 'in' : 'out', words.t(added ? 'Added' : 'Dropped')),
    },
    { title: words.t('Date'), style: 'wide date', cell: ({ date }) => words.day(date) },
    {
      title: words.t('Reason'),
      style: 'text',
      cell: ({ reason }) => reason.split('\n').map((line) => html`<div>${line}</div>`),
    },
  ];
  return section(
    words.t('Adds and drops'),
    lead,
    rows.length > 0 ? table(columns, rows) : html`<p>${words.t('No changes.')}</p>`,
  );
}

export function plotSection({ words }: Edition, { plot, reconstitution }: Factsheet): Html | undefined {
  if (!plot || !reconstitution) return undefined;
  const axis = ({ measure, thresholds }: Axis) => ({
    title: `${words.label(measure)} (MXN)`,
    thresholds: thresholds.map(({ value, buffer }) => ({
      value,
      buffer,
      label: units.money(value, 1, 'MXN', words),
    })),
  });
  const drawn = plot.size.thresholds.length + plot.liquidity.thresholds.length > 0;
  const lead = `${words.t('Candidates on {0}.', words.day(reconstitution.referenceDate))} ${words.t(
    drawn
      ? 'Solid lines are the minimums to enter, and dashed ones those for a member to stay.'
      : 'This index sets no fixed minimum on either.',
  )}`;
  const statuses = {
    member: words.t('Members'),
    added: words.t('Added'),
    removed: words.t('Dropped'),
    other: words.t('Not selected'),
  };
  const title = words.t('Size and liquidity');
  return section(
    title,
    lead,
    chart('scatter', title, { x: axis(plot.size), y: axis(plot.liquidity), points: plot.points, statuses }),
  );
}

const OUTLOOKS = {
  enter: ['in', 'Would enter'],
  leave: ['out', 'Would leave'],
  'stay-in': ['', 'Narrowly in'],
  'stay-out': ['', 'Narrowly out'],
} as const;

/** A plain screen's title is its measure's name; any other step is named with the measure it turns on. */
function decidedBy(words: PageWords, { title, check }: WatchedSeries): string {
  if (!check || check.measure === 'place' || check.measure === 'position') return words.say(title);
  const label = words.label(check.measure);
  return words.say(title).toLowerCase() === label.toLowerCase() ? label : `${words.say(title)}: ${label}`;
}

function outlookTable(words: PageWords, rows: readonly WatchedSeries[]): Html {
  const figure =
    (part: 'value' | 'threshold') =>
    ({ check }: WatchedSeries) =>
      check ? checkFigures(check, words)[part] : '';
  return table<WatchedSeries>(
    [
      {
        title: words.t('Series'),
        style: 'series',
        cell: ({ series, move }) => tagged(series, OUTLOOKS[move][0], words.t(OUTLOOKS[move][1])),
      },
      {
        title: words.t('Decided by'),
        style: 'text',
        cell: (row) => decidedBy(words, row),
      },
      { title: words.t('Value'), style: 'number wide', cell: figure('value') },
      { title: words.t('Threshold'), style: 'number wide', cell: figure('threshold') },
      {
        title: words.t('Distance'),
        style: 'number',
        cell: (row) => distanceOf(row, words),
      },
    ],
    rows,
  );
}

export function watchlistSection({ words }: Edition, { watchlist }: Factsheet): Html | undefined {
  if (!watchlist) return undefined;
  const { entering, leaving, borderline, referenceDate, unavailable } = watchlist;
  const moving = [...entering, ...leaving];
  const rows = [...moving, ...borderline.slice(0, Math.max(0, MOST_WATCHED - moving.length))];
  const empty = unavailable ?? 'No series would enter or leave, and none is near a threshold.';
  const lead = words.t(
    'Indicative only: what a reconstitution on the data of {0} would do.',
    words.day(referenceDate),
  );
  return section(
    words.t('Watchlist'),
    lead,
    rows.length > 0 ? outlookTable(words, rows) : html`<p>${words.say(empty)}</p>`,
  );
}

const STAGES = {
  selection: 'Selection can change until {0}.',
  prices: 'Selection is final, and the weights move with prices until {0}.',
  nothing: 'Members and weights are final, as of {0}.',
};
const FORECAST_WEIGHTS = 10;

export function forecastSection({ words }: Edition, { forecast, basket }: Factsheet): Html | undefined {
  if (!forecast) return undefined;
  if ('code' in forecast) return section(words.t('Forecast'), words.say(forecast));
  const { review, kind, asOf, open, windows, margins, members, referenceDate, priceDate, effectiveDate } =
    forecast;
  const lead = [
    words.t(
      kind === 'reweight'
        ? 'The reweight that takes effect on {0}, on the data to {1}.'
        : 'The reconstitution that takes effect on {0}, on the data to {1}.',
      words.day(effectiveDate),
      words.day(asOf),
    ),
    open === 'selection' && kind === 'reweight'
      ? ''
      : words.t(STAGES[open], words.day(open === 'selection' ? referenceDate : priceDate)),
    ...windows.map(({ months, days, missing }) =>
      words.t('{0} of the {1} days in its {2}-month window are missing.', missing, days, months),
    ),
  ];
  const now = new Map(basket.map(({ series, weight }) => [series, weight]));
  const moves = [...members, ...forecast.removed.map((series) => ({ series, weight: 0 }))]
    .map(({ series, weight }) => ({ series, weight: Number(weight), before: now.get(series) ?? 0 }))
    .filter(({ weight, before }) => units.weight(weight) !== units.weight(before))
    .sort((a, b) => Math.abs(b.weight - b.before) - Math.abs(a.weight - a.before))
    .slice(0, FORECAST_WEIGHTS);
  const moving = margins.filter(({ move }) => !move.startsWith('stay')).length;
  const warnings = forecast.warnings.filter(({ code }) => code.startsWith('forecast.'));
  return section(
    words.t('Forecast of {0}', review),
    lead.filter(Boolean).join(' '),
    forecast.suspect && html`<p><span class="tag out">${words.t('Suspect')}</span></p>`,
    ...warnings.map((warning) => html`<p>${words.say(warning)}</p>`),
    margins.length > 0 && outlookTable(words, margins.slice(0, Math.max(moving, MOST_WATCHED))),
    moves.length === 0
      ? html`<p>${words.t('No weight would change.')}</p>`
      : table<(typeof moves)[number]>(
          [
            { title: words.t('Largest changes of weight'), style: 'series', cell: ({ series }) => series },
            { title: words.t('Now'), style: 'number', cell: ({ before }) => units.weight(before) },
            {
              title: words.t('Forecast'),
              style: 'number',
              cell: ({ weight }) => html`<b>${units.weight(weight)}</b>`,
            },
          ],
          moves,
        ),
  );
}

export function historySection({ words }: Edition, { history, review }: Factsheet): Html | undefined {
  if (history.length === 0) return undefined;
  const rows = history.filter(({ added, removed }) => added.length + removed.length > 0);
  const columns: TableColumn<(typeof rows)[number]>[] = [
    { title: words.t('Date'), style: 'date', cell: ({ effectiveDate }) => words.day(effectiveDate) },
    { title: words.t('Added'), style: 'text', cell: ({ added }) => added.join(', ') },
    { title: words.t('Dropped'), style: 'text', cell: ({ removed }) => removed.join(', ') },
  ];
  return section(
    words.t(review?.coverage ? "Every list's changes" : "Every review's changes"),
    words.t(
      review?.coverage
        ? '{0} of the {1} since the first changed the members that have prices.'
        : '{0} of the {1} since the first changed the members.',
      rows.length,
      history.length,
    ),
    rows.length > 0 && table(columns, rows),
  );
}
