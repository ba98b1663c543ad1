import type { Command } from 'commander';
import type { Marks } from '../ledger/reading/figures.js';
import { ask, type Marked, type Results, withMarks } from '../ledger/reading/gate.js';
import type { Published } from '../ledger/reading/published.js';
import { NotPublished } from '../ledger/reading/shelves.js';
import { Store } from '../store/store.js';
import { storeFolder } from './options.js';
import { warn } from './output.js';

export type Question<Answer> = (published: Published) => Answer | Promise<Answer>;

export const resultsOf = (cmd: Command): Results => ({
  store: Store.open(storeFolder(cmd)),
  asOf: cmd.opts<{ asOf?: number }>().asOf,
});

/** Tells a mistyped index from one that has not been run. */
export async function withKnownIndices<T>(results: Results, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof NotPublished && !error.index.includes('@')) {
      const { builtInRulebooks, checkIndexIds } = await import('../ledger/inputs/rulebooks.js');
      const { answer: ids } = await ask(results, (published) => published.indices());
      checkIndexIds([error.index], new Set([...builtInRulebooks().keys(), ...ids]));
    }
    throw error;
  }
}

export function askFor<Answer>(cmd: Command, question: Question<Answer>): Promise<Marked<Answer>> {
  const results = resultsOf(cmd);
  return withKnownIndices(results, () => ask(results, question));
}

export function told<Answer extends object>(marked: Marked<Answer>): Answer & Marks {
  marked.notices.forEach(warn);
  return withMarks(marked);
}
