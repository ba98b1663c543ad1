import type { Command } from 'commander';
import type { Published } from '../../ledger/reading/published.js';

/** Runs `work` on the store's results, whose code is loaded only now. */
export const reading = async (cmd: Command, work: (published: Published) => Promise<void>): Promise<void> =>
  (await import('../open.js')).withPublished(cmd, work);
