// The one way out for a figure. A question is put to the published results, and its answer comes back marked by all that it read.
import { Refusal } from '../../methodology/errors.js';
import { distinct, type Text } from '../../notices/notice.js';
import { inEnglish } from '../../notices/words.js';
import type { Store } from '../../store/store.js';
import type { CalculationRequest, Plan } from '../planning/plan.js';
import type { Marks } from './figures.js';
import { Inspection, noticesOfHolds } from './inspection.js';
import { noticesOfRun } from './notices.js';
import { Published } from './published.js';

/** A store, perhaps as it stood at a data version. */
export interface Results {
  store: Store;
  asOf?: number;
}

export interface Marked<Answer> {
  answer: Answer;
  marks: Marks;
  notices: Text[];
}

function marked<Answer>({ trail }: Published, inspection: Inspection, answer: Answer): Marked<Answer> {
  const { given, behind, said } = trail;
  return {
    answer,
    marks: inspection.marksOf([...given, ...behind]),
    notices: distinct([...inspection.noticesOf(given, behind), ...said]),
  };
}

/** A result that is missing may be one that is held. */
function withHolds(published: Published, error: unknown): unknown {
  if (!(error instanceof Refusal) || published.holds().length === 0) return error;
  const inspection = new Inspection(published);
  const holds = [...published.trail.asked].flatMap((name) => inspection.holdsAround(name));
  error.message = [error.message, ...noticesOfHolds(holds).map(inEnglish)].join('\n');
  return error;
}

export async function ask<Answer>(
  { store, asOf }: Results,
  question: (published: Published) => Answer | Promise<Answer>,
): Promise<Marked<Answer>> {
  const published = new Published(store, asOf);
  try {
    const answer = await question(published);
    const { given, behind } = published.trail;
    return marked(published, await new Inspection(published).prepare([...given, ...behind]), answer);
  } catch (error) {
    throw withHolds(published, error);
  }
}

/** For the library's synchronous calls. */
export function askAtOnce<Answer>(
  { store, asOf }: Results,
  question: (published: Published) => Answer,
): Marked<Answer> {
  const published = new Published(store, asOf);
  try {
    return marked(published, new Inspection(published), question(published));
  } catch (error) {
    throw withHolds(published, error);
  }
}

/** What a run has just brought up to date is neither held nor stale, and its notices are those of all that it was about. */
export async function afterRun(
  store: Store,
  request: CalculationRequest,
  plan: Plan,
  summarise?: (published: Published) => void | Promise<void>,
): Promise<Text[]> {
  const published = new Published(store);
  await summarise?.(published);
  return distinct([...published.trail.said, ...noticesOfRun(published, request, plan)]);
}

/** The answer with its marks as fields. The rows of a list each know whether they are suspect. */
export function withMarks<Answer extends object>({ answer, marks }: Marked<Answer>): Answer & Marks {
  if (!Array.isArray(answer)) return { ...answer, ...marks };
  const { held, stale } = marks;
  const ofAll = { ...(held && { held }), ...(stale && { stale }) };
  return (held ?? stale) ? (answer.map((row: object) => ({ ...row, ...ofAll })) as Answer) : answer;
}

/** For an answer that carries its notices, as `warnings`. */
export function withWarnings<Answer extends { warnings: readonly Text[] }>(
  one: Marked<Answer>,
): Marked<Answer> {
  const notices = distinct([...one.notices, ...one.answer.warnings]);
  return { answer: { ...one.answer, warnings: notices }, marks: one.marks, notices };
}
