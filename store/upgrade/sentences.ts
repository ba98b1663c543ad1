// Stores of formats 1 and 2 hold English sentences where later ones hold notices. This is the only code that reads a
// sentence back, and format-2.json, the wording that it knows, never changes.
import { cached } from '../../methodology/collections.js';
import type { Finding, Spoils } from '../../methodology/findings.js';
import { notice, quoted, type Code, type Fact, type Facts, type Notice } from '../../notices/notice.js';
import { readAsset } from '../assets.js';

const SPOILED_BY: Partial<Record<Spoils, Code[]>> = {
  close: ['rescaled', 'split-mismatch', 'event-mismatch'],
  jump: ['possible-split', 'price-jump'],
  spike: ['price-spike'],
  payment: ['conversion-mismatch', 'spin-off-mismatch', 'payment-mismatch', 'repeated-event', 'exit-price'],
  count: ['share-jump', 'float-jump', 'implausible-count'],
  scale: ['close-off-holdings'],
  idle: ['no-volume-run', 'dead-feed'],
  stale: ['repeated-day', 'stale-price'],
  value: ['odd-value'],
  volumes: ['unknown-volume', 'volume-jump'],
  gone: ['traded-after-exit'],
  unpriced: ['member-without-data'],
  statements: ['statement-jump'],
  scores: ['score-jump'],
  rates: ['rate-jump'],
  fx: ['fx-jump'],
  start: ['level-jump'],
  calendar: ['late-review'],
  nothing: ['missing-day', 'holiday-trading', 'no-volume-day'],
};

const FIGURE = '-?\\d[\\d,.]*(?:e[-+]\\d+)?';
const FIGURES =
  /^(amount|close|count|fit|float|implied|lost|near|next|percent|price|rate|ratio|scale|shares|size|value|worth)$/;
const NOTICES = /^(basis|cause|gap|hint|misfit|side)$/;

function patternOf(name: string): string {
  if (name === 'detail') return '(?: \\((?<detail>.+)\\))?';
  if (name === 'dates') return '(?<dates>[-\\d, ]{10,}?(?: and \\d+ more, up to [-\\d]+)?)';
  return `(?<${name}>${FIGURES.test(name) ? FIGURE : '.+?'})`;
}

let known: Map<string, RegExp> | undefined;

/** The longest first, since that is the most specific. */
function patterns(): Map<string, RegExp> {
  const pattern = (wording: string): RegExp =>
    new RegExp(
      `^${wording.replace(/[.?*+()]|\{(\w+)\}/g, (sign, name?: string) => (name ? patternOf(name) : `\\${sign}`))}$`,
      's',
    );
  return (known ??= new Map(
    Object.entries(JSON.parse(readAsset('data/format-2.json')) as Record<string, string>)
      .sort(([, a], [, b]) => b.length - a.length)
      .map(([code, wording]) => [code, pattern(wording)]),
  ));
}

/** A list that was cut short stays so. */
function listOf(text: string): Fact {
  const [, shown, count, last] = /^(.+) and (\d+) more(?:, up to (.+))?$/.exec(text) ?? [];
  return shown ? notice(last ? 'list.more-days' : 'list.more', { shown, count, last }) : text.split(', ');
}

/** The figures of a finding were numbers before they were worded, and its key needs them so. */
function factOf(name: string, text: string, inFinding: boolean): Fact {
  if (NOTICES.test(name)) return noticeOf(text, inFinding);
  if (name === 'types') return text.split(' and ');
  if (['dates', 'gaps', 'members'].includes(name)) return listOf(text);
  return inFinding && (FIGURES.test(name) || name === 'previous') ? Number(text.replaceAll(',', '')) : text;
}

const factsOf = (parts: Record<string, string | undefined>, inFinding: boolean): Facts =>
  Object.fromEntries(
    Object.entries(parts).flatMap(([name, text]) => (text ? [[name, factOf(name, text, inFinding)]] : [])),
  );

/** What a finding of that code has besides its subject and days. Format 1 had shorter details, which stay as they are. */
export function findingParts(code: Code, detail = ''): Pick<Finding, 'spoils' | 'facts'> | undefined {
  const spoils = (Object.keys(SPOILED_BY) as Spoils[]).find((kind) => SPOILED_BY[kind]?.includes(code));
  const pattern = patterns().get(`${code}.detail`);
  const match = pattern?.exec(detail);
  const facts = match ? match.groups && factsOf(match.groups, true) : pattern && { detail };
  return spoils && { ...(facts && { facts }), spoils };
}

function readBack(sentence: string, inFinding: boolean): Notice {
  for (const [name, pattern] of patterns()) {
    const match = name.endsWith('.detail') ? null : pattern.exec(sentence);
    if (!match) continue;
    const { detail, ...parts } = match.groups ?? {};
    const { dates, ...about } = factsOf(parts, inFinding);
    const finding = findingParts(name as Code, detail);
    // Of a list that was cut short, only the days that it names are known.
    const days = parts.dates?.match(/\d{4}-\d\d-\d\d/g) ?? undefined;
    const said = notice(name as Code, { ...about, ...finding?.facts, dates: days });
    if (dates && !Array.isArray(dates)) said.facts = { ...said.facts, dates };
    return finding ? ({ ...said, spoils: finding.spoils } as Finding) : said;
  }
  return quoted(sentence);
}

const read = new Map<string, Notice>();

/** A sentence that is not known, such as a user's own, is quoted. A notice is passed through. */
export const noticeOf = (said: string | Notice, inFinding = false): Notice =>
  typeof said === 'string' ? cached(read, said, () => readBack(said, inFinding)) : said;
