import { type Command, InvalidArgumentError } from 'commander';
import type { DiffOptions } from '../answers/diff.js';
import { command, parseCount, parseIndex, printing } from '../options.js';
import { answerTo } from './reading.js';

function parseVersions(text: string): [number, number] {
  const [first, second, ...more] = text.split(',').map((part) => part.trim());
  if (!first || !second || more.length > 0) throw new InvalidArgumentError('Write two versions, as 1,2.');
  return [parseCount(first), parseCount(second)];
}

export function addDiffCommand(program: Command): void {
  printing(
    command(
      program,
      'diff',
      'compare two versions, two reviews or two rule sets, and find the cause',
      'bmv diff ipc 2019-03                   the last two versions of a review',
      'bmv diff ipc 2019-03 --versions 1,2',
      'bmv diff ipc                           the last two versions of the levels',
      'bmv diff ipc 2019-03 2019-09           two reviews',
      'bmv diff ipc ipc-15 2019-03            a what-if against its built-in index',
    ),
  )
    .argument('<index>', 'an index id', parseIndex)
    .argument('[with...]', 'a review, two reviews, or a second index and perhaps a review')
    .option('--versions <a,b>', 'the versions to compare (default: the last two)', parseVersions)
    .option('--all', 'list every weight and day that differs')
    .action(async (index: string, rest: string[], options: DiffOptions, cmd: Command) => {
      const { chooseDiff, printDiff } = await import('../answers/diff.js');
      printDiff(
        await answerTo(cmd, (published) => chooseDiff(published, index, rest, options.versions)),
        options,
      );
    });
}
