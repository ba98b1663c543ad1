import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Published } from '../../ledger/reading/published.js';
import { isDay } from '../../methodology/dates.js';
import type { Currency } from '../../methodology/inputs.js';
import {
  asOfOption,
  command,
  formatOption,
  parseCount,
  parseDay,
  parseIndex,
  parseMonth,
  storeFolder,
  type Format,
} from '../options.js';

type Show = typeof import('../answers/show.js');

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

async function showing(
  cmd: Command,
  work: (show: Show, published: Published) => void | Promise<void>,
): Promise<void> {
  const [show, { withPublished }] = await Promise.all([import('../answers/show.js'), import('../open.js')]);
  await withPublished(cmd, (published) => work(show, published));
}

function addShowCommands(program: Command): void {
  const show = command(program, 'show', 'print a published result', 'bmv show review ipc 2019-03');
  const sub = (name: string, description: string, ...examples: [string, ...string[]]): Command =>
    command(show, name, description, ...examples)
      .addOption(formatOption())
      .addOption(asOfOption());

  sub('liquidity', "a month-end's liquidity measures", 'bmv show liquidity 2019-01')
    .argument('<month>', 'the reference month', parseMonth)
    .option('--all', 'include FIBRAS, mortgage trusts and ADRs')
    .addOption(versionOption())
    .action((month: string, options: { format: Format }, cmd: Command) =>
      showing(cmd, (s, results) => s.showLiquidity(results, month, options)),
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
    .action((index: string, review: string | undefined, options: { format: Format }, cmd: Command) =>
      showing(cmd, (s, results) => s.showReview(results, index, review, options)),
    );

  sub('levels', "an index's daily levels", 'bmv show levels ipc --currency USD --from 2020-01-01')
    .argument('<index>', 'an index id', parseIndex)
    .addOption(currencyOption())
    .option('--from <day>', 'the first day', parseDay)
    .option('--to <day>', 'the last day', parseDay)
    .addOption(versionOption())
    .action((index: string, options: { format: Format; currency: Currency }, cmd: Command) =>
      showing(cmd, (s, results) => s.showLevels(results, index, options)),
    );

  sub('watchlist', 'who would enter and leave if the review were today', 'bmv show watchlist ipc 2019-05')
    .argument('<index>', 'an index id', parseIndex)
    .argument('[month]', 'the month-end (default: the latest)', parseMonth)
    .action((index: string, month: string | undefined, options: { format: Format }, cmd: Command) =>
      showing(cmd, (s, results) => s.showWatchlist(results, index, month, options)),
    );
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
