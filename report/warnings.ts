// A factsheet's findings and notices.
import { acceptanceNotice, type FindingEffects, withEvidence } from '../ledger/reading/effects.js';
import { harmless } from '../ledger/reading/notices.js';
import { unique } from '../methodology/collections.js';
import { isSeriesFinding } from '../methodology/findings.js';
import type { Text } from '../notices/notice.js';
import type { Factsheet } from './factsheet.js';
import { html, type Html } from './html.js';
import { type Edition, section } from './layout.js';
import type { PageWords } from './words.js';

const MOST_FINDINGS = 10;

export function markTags(words: PageWords, { findings, behind }: Factsheet): Html {
  const marks = [
    findings.some(({ suspect }) => suspect) && words.t('Suspect'),
    behind.some(({ code }) => code === 'held') && words.t('Held'),
    behind.some(({ code }) => code === 'stale') && words.t('Stale'),
  ];
  return html`${marks.map((mark) => mark && html` <span class="tag out">${mark}</span>`)}`;
}

export function markBanners({ words }: Edition, { findings, behind }: Factsheet): Html {
  const { length } = findings.filter(({ suspect }) => suspect);
  const text = words.t(
    'Suspect: these figures rest on {0} open finding(s) in the data. See the warnings below.',
    length,
  );
  return html`${length > 0 && html`<p class="banner suspect"><a href="#warnings">${text}</a></p>`}${behind.map(
    (one) => html`<p class="banner suspect">${words.say(one)}</p>`,
  )}`;
}

function findingLine(words: PageWords, listed: FindingEffects): Html {
  const {
    effects: [largest],
    suspect,
    accepted,
  } = listed;
  const effect = largest && words.t('{0} bp of {1}', Math.round(largest.size), words.t(largest.of));
  const acceptance = accepted && words.say(acceptanceNotice(accepted));
  return html`<span class="tag ${suspect && 'out'}">${effect}</span> ${words.say(withEvidence(listed))} ${acceptance}`;
}

export function warningsSection({ words }: Edition, sheet: Factsheet): Html {
  const { review, reconstitution, findings, notices } = sheet;
  const snapshots = [reconstitution ?? [], review ?? []].flat();
  const inWords = (texts: Text[]): string[] => unique(texts.map(words.say));
  const list = (style: string, lines: (string | Html)[]): Html | false =>
    lines.length > 0 && html`<ul class="${style}">${lines.map((line) => html`<li>${line}</li>`)}</ul>`;
  const stated = snapshots.flatMap(({ warnings }) => warnings);
  const sized = findings.map((finding) => findingLine(words, finding));
  const warnings = [
    ...sized.slice(0, MOST_FINDINGS),
    ...inWords([
      ...stated.filter((one) => !isSeriesFinding(one)),
      ...notices,
      ...sheet.warnings.map(({ message }) => message),
    ]),
  ];
  const folded = [...sized.slice(MOST_FINDINGS), ...inWords(harmless(stated, findings))];
  const notes = snapshots.flatMap((snapshot) => [
    ...snapshot.notes,
    ...snapshot.rules.assumed,
    ...snapshot.decisions.map(({ date, reason }) =>
      words.t("Committee's decision of {0}: {1}", words.day(date), reason),
    ),
  ]);
  return html`<a id="warnings"></a>${section(
    words.t('Warnings and notes'),
    undefined,
    list('warnings', warnings) || (folded.length === 0 && html`<p>${words.t('No warnings.')}</p>`),
    folded.length > 0 &&
      html`<details><summary>${words.t('{0} smaller finding(s)', folded.length)}</summary>${list('notes', folded)}</details>`,
    list(
      'notes',
      inWords(notes).filter((note) => !warnings.includes(note)),
    ),
  )}`;
}
