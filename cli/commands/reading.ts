// How a command reads results: through the gate, whose code is loaded only now.
import type { Command } from 'commander';
import type { Marks } from '../../ledger/reading/figures.js';
import type { Text } from '../../notices/notice.js';
import type { Question } from '../open.js';

/** The answer with its marks as fields, once its notices are on standard error. */
export async function answerTo<Answer extends object>(
  cmd: Command,
  question: Question<Answer>,
): Promise<Answer & Marks> {
  const { askFor, told } = await import('../open.js');
  return told(await askFor(cmd, question));
}

/** The same, for an answer that also carries its notices as `warnings`. */
export async function warnedAnswerTo<Answer extends { warnings: readonly Text[] }>(
  cmd: Command,
  question: Question<Answer>,
): Promise<Answer & Marks> {
  const [{ askFor, told }, gate] = await Promise.all([
    import('../open.js'),
    import('../../ledger/reading/gate.js'),
  ]);
  return told(gate.withWarnings(await askFor(cmd, question)));
}
