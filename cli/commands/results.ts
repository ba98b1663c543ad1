import { type Command, InvalidArgumentError, Option } from 'commander';
import { isDay } from '../../methodology/dates.js';
import type { Currency } from '../../methodology/inputs.js';
import type { Span } from '../../methodology/market/read-log.js';
import { notice } from '../../notices/notice.js';
import {
  asOfOption,
  command,
  type Format,
  formatOption,
  parseCount,
  parseDay,
  parseIndex,
  parseMonth,
  storeFolder,
} from '../options.js';
import { answerTo } from './reading.js';

interface ShowOptions {
  format: Format;
  version?: number;
}

function parseYear(text: string): number {
  if (!/^(19|20|21)\d\d$/.test(text)) throw new InvalidArgumentError('Write a year as 2022.');
  return Number(text);
}

function parseCurrency(text: string): Currency {
  const currency = text.toUpperCase();
  if (currency !== 'MXN' && currency !== 'USD') throw new InvalidArgumentError('Choose MXN or USD.');
  return currency;
}

export const currencyOption = (): Option =>
  new Option('--currency <code>', 'MXN or USD').argParser(parseCurrency).default('MXN');
const versionOption = (): Option =>
  new Option('--version <n>', 'an earlier version of the result').argParser(parseCount);

const show = () => import('../answers/show.js');

function addShowCommands(program: Command): void {
  const parent = command(program, 'show', 'print a published result', 'bmv show review ipc 2019-03');
  const sub = (name: string, description: string, ...examples: [string, ...string[]]): Command =>
    command(parent, name, description, ...examples)
      .addOption(formatOption())
      .addOption(asOfOption());

  sub('liquidity', "a month-end's liquidity measures", 'bmv show liquidity 2019-01')
    .argument('<month>', 'the reference month', parseMonth)
    .option('--all', 'include FIBRAS, mortgage trusts and ADRs')
    .addOption(versionOption())
    .action(
      async (month: string, { format, version, all }: ShowOptions & { all?: boolean }, cmd: Command) => {
        const { askLiquidity, printLiquidity } = await import('../answers/liquidity.js');
        printLiquidity(
          format,
          await answerTo(cmd, (published) => askLiquidity(published, month, version)),
          all,
        );
      },
    );

  sub(
    'review',
    "a review's members and weights",
    'bmv show review ipc 2019-03',
    'bmv show review ipc 2019-03 --version 1',
  )
    .argument('<index>', 'an index id', parseIndex)
    .argument(
      '[review]',
      "the month it takes effect, or an official list's day (default: the latest)",
      (text) => (isDay(text) ? text : parseMonth(text)),
    )
    .addOption(versionOption())
    .action(
      async (index: string, review: string | undefined, { format, version }: ShowOptions, cmd: Command) => {
        const snapshot = await answerTo(cmd, (published) =>
          published.review(published.reviewedAs(index, review), review, version),
        );
        (await show()).printReview(format, snapshot);
      },
    );

  sub('levels', "an index's daily levels", 'bmv show levels ipc --currency USD --from 2020-01-01')
    .argument('<index>', 'an index id', parseIndex)
    .addOption(currencyOption())
    .option('--from <day>', 'the first day', parseDay)
    .option('--to <day>', 'the last day', parseDay)
    .addOption(versionOption())
    .action(
      async (index: string, options: ShowOptions & Partial<Span> & { currency: Currency }, cmd: Command) => {
        const { format, currency, version, from, to } = options;
        let title = '';
        const levels = await answerTo(cmd, (published) => {
          title = `${index} in ${currency}, version ${published.levelsLedger(index, version).version}`;
          if (!published.lastDay(index)) published.say(notice('no-levels', { index }));
          return published.levels(index, currency, version, { from, to });
        });
        (await show()).printLevels(format, levels, title);
      },
    );

  sub('watchlist', 'who would enter and leave if the review were today', 'bmv show watchlist ipc 2019-05')
    .argument('<index>', 'an index id', parseIndex)
    .argument('[month]', 'the month-end (default: the latest)', parseMonth)
    .action(async (index: string, month: string | undefined, { format }: ShowOptions, cmd: Command) => {
      const { askWatchlist, printWatchlist } = await import('../answers/watchlist.js');
      printWatchlist(
        format,
        await answerTo(cmd, (published) => askWatchlist(published, index, month)),
        index,
      );
    });
}

export function addResultCommands(program: Command): void {
  command(program, 'indices', 'list the built-in indices', 'bmv indices')
    .addOption(formatOption())
    .action(async ({ format }: { format: Format }) =>
      (await import('../answers/catalogue.js')).listIndices(format),
    );

  command(program, 'calendar', "an index's review dates in a year", 'bmv calendar ipc 2022')
    .argument('<index>', 'an index id', parseIndex)
    .argument('<year>', 'the year', parseYear)
    .option('--rules <file>', 'the rulebook that defines the index')
    .addOption(formatOption())
    .action(async (index: string, year: number, options: { format: Format }, cmd: Command) =>
      (await import('../answers/catalogue.js')).showCalendar(storeFolder(cmd), index, year, options),
    );

  addShowCommands(program);
}
