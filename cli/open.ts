import type { Command } from 'commander';
import { NotPublished, Published } from '../ledger/reading/published.js';
import { Store } from '../store/store.js';
import { storeFolder } from './options.js';

/** Runs `work` on the store's results. The rulebooks are loaded only to tell a mistyped index from one not yet run. */
export async function withPublished(
  cmd: Command,
  work: (published: Published) => void | Promise<void>,
): Promise<void> {
  const published = new Published(Store.open(storeFolder(cmd)), cmd.opts<{ asOf?: number }>().asOf);
  try {
    await work(published);
  } catch (error) {
    if (error instanceof NotPublished && !error.index.includes('@')) {
      const { builtInRulebooks, checkIndexIds } = await import('../ledger/inputs/rulebooks.js');
      checkIndexIds([error.index], new Set([...builtInRulebooks().keys(), ...published.indices()]));
    }
    throw error;
  }
}
