import { type Command, InvalidArgumentError } from 'commander';
import { isDay, isMonth } from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import { command, type Format, parseCount, parseIndex, printing } from '../options.js';
import { warnedAnswerTo } from './reading.js';

function parseReviewOrDay(text: string): string {
  if (isMonth(text) || isDay(text)) return text;
  throw new InvalidArgumentError('Write a review as 2019-03, or a day as 2019-03-15.');
}

export function addExplainCommand(program: Command): void {
  printing(
    command(
      program,
      'explain',
      "why a series is in or out of a review, published or still to come, or what moved a day's level",
      "bmv explain ipc 2019-03 'WALMEX*'",
      'bmv explain ipc 2019-03-19',
    ),
  )
    .argument('<index>', 'an index id', parseIndex)
    .argument('<review-or-day>', 'the month a review takes effect, or a day', parseReviewOrDay)
    .argument('[series]', 'with a review: the series, in any spelling that load accepts')
    .option('--version <n>', 'an earlier version of the review', parseCount)
    .action(
      async (
        index: string,
        when: string,
        series: string | undefined,
        { format, version }: { format: Format; version?: number },
        cmd: Command,
      ) => {
        if (isMonth(when) && series === undefined)
          throw new UsageError(
            `Name a series after the review. "bmv show review ${index} ${when}" lists the members.`,
          );
        if (isDay(when) && (series ?? version) !== undefined)
          throw new UsageError(
            `A series and --version go with a review, such as ${when.slice(0, 7)}. For a day's earlier figures, use --as-of.`,
          );
        const { printDayExplanation, printSeriesExplanation } = await import('../answers/explain.js');
        if (series === undefined) {
          const { explainDay } = await import('../../analysis/explain/day.js');
          return printDayExplanation(
            format,
            await warnedAnswerTo(cmd, (published) => explainDay(published, index, when)),
          );
        }
        const { explainSeries } = await import('../../analysis/explain/series.js');
        const { explainForecast, isStillToCome } = await import('../../analysis/forecast/explain.js');
        const explanation = await warnedAnswerTo(cmd, (published) =>
          !version && isStillToCome(published, index, when)
            ? explainForecast(published, index, when, series)
            : explainSeries(published, published.reviewedAs(index, when), when, series, version),
        );
        printSeriesExplanation(format, explanation);
      },
    );
}
