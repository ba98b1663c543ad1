import type { Command } from 'commander';
import type { ForecastOptions } from '../../analysis/forecast/terms.js';
import {
  asOfOption,
  command,
  formatOption,
  parseDay,
  parseIndex,
  parseMonth,
  parsePesos,
  type Format,
} from '../options.js';

import { warnedAnswerTo } from './reading.js';

export function addForecastCommand(program: Command): void {
  command(
    program,
    'forecast',
    'what the next review will do, on the data so far; it publishes nothing',
    'bmv forecast ipc',
    'bmv forecast ipc --date 2019-02-15 --fund 500m',
  )
    .argument('<index>', 'an index id', parseIndex)
    .option('--date <day>', 'the last day whose data is used (default: the last that is loaded)', parseDay)
    .option('--review <month>', 'a later review than the next, such as the next reconstitution', parseMonth)
    .option('--fund <pesos>', "a fund's size, such as 500m, for its flows", parsePesos)
    .option('--estimate-bursatilidad', 'estimate the score from trading data where no table gives it')
    .addOption(formatOption())
    .addOption(asOfOption())
    .action(async (index: string, options: ForecastOptions & { format: Format }, cmd: Command) => {
      const { forecast } = await import('../../analysis/forecast/forecast.js');
      const { printForecast } = await import('../answers/forecast.js');
      printForecast(
        options.format,
        await warnedAnswerTo(cmd, (published) => forecast(published, index, options)),
      );
    });
}
