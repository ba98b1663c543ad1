// What a factsheet says of the doubts behind its figures.
import { basisPoints, type Ranked } from '../ledger/reading/doubts.js';
import { unique } from '../methodology/collections.js';
import { isSeriesFinding } from '../methodology/findings.js';
import type { Factsheet } from './factsheet.js';
import { html, type Html } from './html.js';
import { section, type Edition } from './layout.js';
import type { Words } from './words.js';

const MOST_DOUBTS = 10;

export const suspectTag = (words: Words, { doubts }: Factsheet): Html | false =>
  doubts.some(({ suspect }) => suspect) && html` <span class="tag out">${words.t('Suspect')}</span>`;

export function suspectBanner({ words }: Edition, { doubts }: Factsheet): Html | false {
  const { length } = doubts.filter(({ suspect }) => suspect);
  const text = words.t(
    'Suspect: these figures rest on {} open finding(s) in the data. See the warnings below.',
    length,
  );
  return length > 0 && html`<p class="banner suspect"><a href="#warnings">${text}</a></p>`;
}

function doubtLine(words: Words, { message, effects: [largest], suspect, accepted }: Ranked): Html {
  const effect = largest && words.t(`{} of ${largest.of}`, basisPoints(largest.effect));
  const acceptance =
    accepted &&
    words.t('Accepted by {} on {}: {}', accepted.user, words.day(accepted.at.slice(0, 10)), accepted.reason);
  return html`<span class="tag ${suspect && 'out'}">${effect}</span> ${words.t(message)} ${acceptance}`;
}

export function warningsSection({ words }: Edition, sheet: Factsheet): Html {
  const { review, reconstitution, alerts, doubts, caveats } = sheet;
  const snapshots = [reconstitution ?? [], review ?? []].flat();
  const inWords = (lines: string[]): string[] => unique(lines).map((line) => words.t(line));
  const list = (style: string, lines: (string | Html)[]): Html | false =>
    lines.length > 0 && html`<ul class="${style}">${lines.map((line) => html`<li>${line}</li>`)}</ul>`;
  const stated = snapshots.flatMap(({ warnings }) => warnings);
  const sized = doubts.map((doubt) => doubtLine(words, doubt));
  const warnings = [
    ...sized.slice(0, MOST_DOUBTS),
    ...inWords([
      ...stated.filter((text) => !isSeriesFinding(text)),
      ...caveats,
      ...alerts.map(({ message }) => message),
    ]),
  ];
  const folded = [
    ...sized.slice(MOST_DOUBTS),
    ...inWords(
      stated.filter((text) => isSeriesFinding(text) && !doubts.some(({ message }) => message === text)),
    ),
  ];
  const notes = snapshots.flatMap((snapshot) => [
    ...snapshot.notes,
    ...snapshot.rules.assumed,
    ...snapshot.decisions.map(({ date, reason }) =>
      words.t("Committee's decision of {}: {}", words.day(date), reason),
    ),
  ]);
  return html`<a id="warnings"></a>${section(
    words.t('Warnings and notes'),
    undefined,
    list('warnings', warnings) || (folded.length === 0 && html`<p>${words.t('No warnings.')}</p>`),
    folded.length > 0 &&
      html`<details><summary>${words.t('{} smaller finding(s)', folded.length)}</summary>${list('notes', folded)}</details>`,
    list('notes', inWords(notes.filter((note) => !caveats.includes(note)))),
  )}`;
}
