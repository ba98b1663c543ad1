import type { Command } from 'commander';
import type { SimulateOptions } from '../../analysis/fund/terms.js';
import { command, type Format, parseCount, parseDay, parseIndex, parsePesos, printing } from '../options.js';
import { warnedAnswerTo } from './reading.js';
import { parseBasisPoints, parseParticipation } from './trades.js';

export function addSimulateCommand(program: Command): void {
  printing(
    command(
      program,
      'simulate',
      "run a fund through an index's history, with costs, a fee and a limit on its trading",
      'bmv simulate ipc --fund 5bn --cost 10 --fee 25 --participation 0.2',
      'bmv simulate ipc --fund 500m --from 2020-01-02 --format csv',
    ),
  )
    .argument('<index>', 'an index id', parseIndex)
    .requiredOption('--fund <pesos>', "the fund's size at the first close, such as 500m or 5bn", parsePesos)
    .option('--cost <bp>', 'basis points of each peso bought or sold (default: 0)', parseBasisPoints)
    .option('--fee <bp>', 'basis points a year (default: 0)', parseBasisPoints)
    .option(
      '--participation <share>',
      "the most of a series' MDTV to trade in a day (default: no limit)",
      parseParticipation,
    )
    .option(
      '--days <n>',
      "for the capacity: the days that a review's trades must fit in (default: 5)",
      parseCount,
    )
    .option('--from <day>', 'start at the first close from this day', parseDay)
    .option('--to <day>', 'end at the last close up to this day', parseDay)
    .action(async (index: string, options: SimulateOptions & { format: Format }, cmd: Command) => {
      const { simulate } = await import('../../analysis/fund/simulate.js');
      const simulation = await warnedAnswerTo(cmd, (published) => simulate(published, index, options));
      (await import('../answers/fund.js')).printSimulation(options.format, simulation);
    });
}
