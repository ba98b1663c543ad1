import type { Command } from 'commander';
import type { PeriodOptions } from '../../analysis/fund/terms.js';
import { command, type Format, parseCount, parseDay, parseIndex, printing } from '../options.js';
import { warnedAnswerTo } from './reading.js';

type Flags = PeriodOptions & { format: Format; version?: number };

export function addExplainCommand(program: Command): void {
  printing(
    command(
      program,
      'explain',
      'why a series is in or out of a review, published or still to come, or what moved a day or a period',
      "bmv explain ipc 2019-03 'WALMEX*'",
      'bmv explain ipc 2019-03-19',
      'bmv explain ipc 2020-Q1 --against inmex',
      'bmv explain ipc --from 2020-02-19 --to 2020-03-23',
    ),
  )
    .argument('<index>', 'an index id', parseIndex)
    .argument('[when]', 'the month a review takes effect, a day, or a period: 2020, 2020-Q1 or 2020-03')
    .argument('[series]', 'with a review: the series, in any spelling that load accepts')
    .option('--version <n>', 'an earlier version of the review', parseCount)
    .option('--from <day>', 'the close that a period starts at (default: the first)', parseDay)
    .option('--to <day>', 'the close that it ends at (default: the latest)', parseDay)
    .option('--against <index>', "explain the gap to another index's return over the period", parseIndex)
    .action(
      async (
        index: string,
        when: string | undefined,
        series: string | undefined,
        flags: Flags,
        cmd: Command,
      ) => {
        const { explainInReview, questionOf } = await import('../../analysis/explain/questions.js');
        const question = questionOf(when, series, flags);
        if (question.of === 'period') {
          const { explainPeriod } = await import('../../analysis/fund/period.js');
          const period = await warnedAnswerTo(cmd, (published) => explainPeriod(published, index, question));
          return (await import('../answers/fund.js')).printPeriod(flags.format, period);
        }
        const { printDayExplanation, printSeriesExplanation } = await import('../answers/explain.js');
        if (question.of === 'day') {
          const { explainDay } = await import('../../analysis/explain/day.js');
          const day = await warnedAnswerTo(cmd, (published) => explainDay(published, index, question.date));
          return printDayExplanation(flags.format, day);
        }
        const explanation = await warnedAnswerTo(cmd, (published) =>
          explainInReview(published, index, question),
        );
        printSeriesExplanation(flags.format, explanation);
      },
    );
}
