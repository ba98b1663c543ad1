import type { Command } from 'commander';
import type { SolveOptions } from '../../analysis/solve/solve.js';
import { command, type Format, parseDay, parseIndex, parseList, printing } from '../options.js';
import { answerTo } from './reading.js';

const parseSeries = (text: string, earlier?: string[]): string[] =>
  parseList(text, earlier).map((code) => code.toUpperCase());

export function addSolveCommand(program: Command): void {
  printing(
    command(
      program,
      'solve',
      "work out an index's basket from its official levels and the closes alone",
      'bmv solve ipc --from 2025-12-19 --to 2026-03-20',
      'bmv solve ipc --from 2025-12-19 --to 2026-03-20 --out constituents.csv',
    ),
  )
    .argument('<index>', 'an index id', parseIndex)
    .requiredOption('--from <day>', "the first close, no earlier than a review's effective date", parseDay)
    .requiredOption('--to <day>', "the last close, no later than the next review's", parseDay)
    .option('--series <codes>', 'the possible members (default: every series with closes)', parseSeries)
    .option('--out <file>', 'write the basket as a CSV of constituents, marked as derived')
    .action(
      async (
        index: string,
        options: Omit<SolveOptions, 'index'> & { format: Format; out?: string },
        cmd: Command,
      ) => {
        const { solve } = await import('../../analysis/solve/solve.js');
        const { printSolution, writeLists } = await import('../answers/solve.js');
        const solution = await answerTo(cmd, ({ store }) => solve(store, { ...options, index }));
        if (options.out) writeLists(options.out, solution);
        printSolution(options.format, solution);
      },
    );
}
