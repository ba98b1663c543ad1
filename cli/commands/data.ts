import type { Command } from 'commander';
import { command, inProcessOption, storeFolder } from '../options.js';

export function addDataCommands(program: Command): void {
  command(program, 'load <paths...>', 'load files or folders as a new data version', 'bmv load data/')
    .addOption(inProcessOption())
    .action(async (paths: string[], _options: unknown, cmd: Command) => {
      const { load } = await import('../../activities/ingest/load.js');
      const { Store } = await import('../../store/store.js');
      console.log(JSON.stringify(await load(Store.openOrCreate(storeFolder(cmd)), { paths })));
    });
}
