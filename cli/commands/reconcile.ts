import { InvalidArgumentError, type Command } from 'commander';
import { type Day } from '../../methodology/dates.js';
import { command, parseDay, parseIndex, printing, type Format } from '../options.js';
import { warnedAnswerTo } from './reading.js';

function parseTolerance(pattern: RegExp, advice: string): (text: string) => string {
  return (text) => {
    if (!pattern.test(text)) throw new InvalidArgumentError(advice);
    return text.replace(/\s?bp$/, '');
  };
}

type ReconcileOptions = { format: Format; all?: boolean; out?: string; from?: Day; to?: Day } & Record<
  `${'member' | 'weight' | 'return' | 'level'}Tolerance`,
  string
>;

export function addReconcileCommand(program: Command): void {
  const points = parseTolerance(/^\d{1,9}(\.\d{1,8})?(\s?bp)?$/, 'Write basis points as 5 or 0.5.');
  printing(
    command(
      program,
      'reconcile',
      'compare with the official figures and name the wrong inputs; exits 1 beyond tolerance',
      'bmv reconcile ipc',
      'bmv reconcile ipc --out corrections',
      'bmv reconcile ipc --from 2020-01-01 --return-tolerance 5 --format json',
    ),
  )
    .argument('[index]', 'an index id', parseIndex, 'ipc')
    .option('--from <day>', 'the first day to compare', parseDay)
    .option('--to <day>', 'the last day to compare', parseDay)
    .option(
      '--member-tolerance <n>',
      'series on one list that only one side has',
      parseTolerance(/^\d{1,6}$/, 'Write a whole number.'),
      '0',
    )
    .option('--weight-tolerance <bp>', "a member's weight, in basis points", points, '5')
    .option('--return-tolerance <bp>', "a day's return, in basis points", points, '2')
    .option('--level-tolerance <bp>', 'the level, in basis points', points, '10')
    .option('--out <dir>', 'write the corrections to a new folder, for "bmv load"')
    .option('--all', 'list every difference')
    .action(async (index: string, options: ReconcileOptions, cmd: Command) => {
      const tolerances = {
        members: Number(options.memberTolerance),
        weight: `${options.weightTolerance}e-4`,
        return: `${options.returnTolerance}e-4`,
        level: `${options.levelTolerance}e-4`,
      };
      let files: string[] = [];
      const result = await warnedAnswerTo(cmd, async (published) => {
        const { reconcile } = await import('../../analysis/reconcile/reconcile.js');
        const found = await reconcile(published, index, tolerances, options);
        if (!options.out) return found;
        const { writeCorrections } = await import('../../analysis/reconcile/corrections.js');
        files = await writeCorrections(published, found, options.out);
        return found;
      });
      const { printReconciliation, tellOfCorrections } = await import('../answers/reconcile.js');
      printReconciliation(result, options);
      if (options.out) tellOfCorrections(result, options.out, files);
      if (!result.withinTolerance) process.exitCode = 1;
    });
}
