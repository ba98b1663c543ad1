import type { Command } from 'commander';
import type { Day } from '../../methodology/dates.js';
import { command, type Format, parseDay, parseIndex, parseMonth, parsePesos, printing } from '../options.js';
import { warnedAnswerTo } from './reading.js';

export function addTradesCommand(program: Command): void {
  printing(
    command(
      program,
      'trades',
      'what a fund must buy and sell to follow a review',
      'bmv trades ipc --fund 500m',
      'bmv trades ipc 2019-03 --fund 1.5bn --date 2019-03-08 --format csv',
    ),
  )
    .argument('<index>', 'an index id', parseIndex)
    .argument('[review]', 'the month it takes effect (default: the pending one)', parseMonth)
    .requiredOption('--fund <pesos>', "the fund's size, such as 500000000, 500m or 1.5bn", parsePesos)
    .option('--date <day>', 'the close to price at (default: the latest, up to the effective date)', parseDay)
    .action(
      async (
        index: string,
        review: string | undefined,
        { format, fund, date }: { format: Format; fund: string; date?: Day },
        cmd: Command,
      ) => {
        const { tradeList } = await import('../../analysis/trade-list.js');
        const list = await warnedAnswerTo(cmd, (published) =>
          tradeList(published, index, fund, { review, date }),
        );
        (await import('../answers/trades.js')).printTrades(format, list);
      },
    );
}
