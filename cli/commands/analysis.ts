import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import type { ExportKind, ExportOptions } from '../../analysis/export/export.js';
import type { FileFormat } from '../../analysis/export/formats.js';
import { isDay, isMonth, type Day } from '../../methodology/dates.js';
import { UsageError } from '../../methodology/errors.js';
import type { DiffOptions } from '../answers/diff.js';
import {
  asOfOption,
  command,
  formatOption,
  FORMATS,
  parseCount,
  parseDay,
  parseIndex,
  parseList,
  parseMonth,
  type Format,
} from '../options.js';
import { reading } from './reading.js';
import { currencyOption } from './results.js';

const POWERS: Record<string, number> = { k: 3, m: 6, bn: 9, b: 9 };

/** Kept as text, so that no double comes between the user's figure and the decimals. */
export function parsePesos(text: string): string {
  const [, digits, exponent, unit = ''] =
    /^((?:[1-9]\d{0,2}(?:[,_]\d{3})+|\d+)(?:\.\d+)?)(?:e\+?(\d\d?)|\s?(k|m|bn?))?$/i.exec(text.trim()) ?? [];
  const amount = `${digits?.replace(/[,_]/g, '')}e${exponent ?? POWERS[unit.toLowerCase()] ?? 0}`;
  if (Number(amount) >= 1 && Number(amount) <= 1e15) return amount;
  throw new InvalidArgumentError('Write pesos as 500000000, 500,000,000, 500m or 1.5bn.');
}

function parseVersions(text: string): [number, number] {
  const [first, second, ...more] = text.split(',').map((part) => part.trim());
  if (!first || !second || more.length > 0) throw new InvalidArgumentError('Write two versions, as 1,2.');
  return [parseCount(first), parseCount(second)];
}

function parseTolerance(pattern: RegExp, advice: string): (text: string) => string {
  return (text) => {
    if (!pattern.test(text)) throw new InvalidArgumentError(advice);
    return text.replace(/\s?bp$/, '');
  };
}

function parseReviewOrDay(text: string): string {
  if (isMonth(text) || isDay(text)) return text;
  throw new InvalidArgumentError('Write a review as 2019-03, or a day as 2019-03-15.');
}

const printing = (cmd: Command): Command => cmd.addOption(formatOption()).addOption(asOfOption());

function addExplain(program: Command): void {
  printing(
    command(
      program,
      'explain',
      "why a series is in or out of a review, or what moved a day's level",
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
        await reading(cmd, async (published) => {
          if (series === undefined) {
            const { explainDay } = await import('../../analysis/explain/day.js');
            return printDayExplanation(format, await explainDay(published, index, when));
          }
          const { explainSeries } = await import('../../analysis/explain/series.js');
          printSeriesExplanation(
            format,
            await explainSeries(published, published.reviewedAs(index, when), when, series, version),
          );
        });
      },
    );
}

function addDiff(program: Command): void {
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
    .action((index: string, rest: string[], options: DiffOptions, cmd: Command) =>
      reading(cmd, async (published) => {
        const { noticesOfDiff, chooseDiff, printDiff } = await import('../answers/diff.js');
        const diff = await chooseDiff(published, index, rest, options.versions);
        noticesOfDiff(published, diff).forEach((await import('../output.js')).warn);
        printDiff(diff, options);
      }),
    );
}

function addTrades(program: Command): void {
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
      (
        index: string,
        review: string | undefined,
        { format, fund, date }: { format: Format; fund: string; date?: Day },
        cmd: Command,
      ) =>
        reading(cmd, async (published) => {
          const { tradeList } = await import('../../analysis/trade-list.js');
          (await import('../answers/trades.js')).printTrades(
            format,
            await tradeList(published, index, fund, { review, date }),
          );
        }),
    );
}

type ReconcileOptions = { format: Format; all?: boolean; from?: Day; to?: Day } & Record<
  `${'member' | 'weight' | 'return' | 'level'}Tolerance`,
  string
>;

function addReconcile(program: Command): void {
  const points = parseTolerance(/^\d{1,9}(\.\d{1,8})?(\s?bp)?$/, 'Write basis points as 5 or 0.5.');
  printing(
    command(
      program,
      'reconcile',
      'compare with the official members, weights and levels; exits 1 beyond tolerance',
      'bmv reconcile ipc',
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
    .option('--all', 'list every difference')
    .action((index: string, options: ReconcileOptions, cmd: Command) =>
      reading(cmd, async (published) => {
        const { reconcile } = await import('../../analysis/reconcile/reconcile.js');
        const tolerances = {
          members: Number(options.memberTolerance),
          weight: `${options.weightTolerance}e-4`,
          return: `${options.returnTolerance}e-4`,
          level: `${options.levelTolerance}e-4`,
        };
        const result = await reconcile(published, index, tolerances, options);
        (await import('../answers/reconcile.js')).printReconciliation(result, options);
        if (!result.withinTolerance) process.exitCode = 1;
      }),
    );
}

function addExport(program: Command): void {
  const tables: ExportKind[] = ['pro-forma', 'closing', 'opening', 'levels', 'events'];
  command(
    program,
    'export',
    'write constituents, levels or upcoming events as CSV, JSON, Parquet, Arrow or xlsx',
    'bmv export pro-forma ipc --review 2019-03 --out ipc-2019-03.xlsx',
    'bmv export closing ipc --date 2019-03-19',
    'bmv export levels ipc,inmex --out levels.parquet',
  )
    .addArgument(new Argument('<table>', 'what to write').choices(tables))
    .argument('<indices>', 'index ids, as ipc,inmex', (text) => parseList(text))
    .option('--out <file>', 'the file to write; its ending gives the format (default: print CSV)')
    .addOption(
      new Option('--format <format>', 'the format').choices([...FORMATS, 'parquet', 'arrow', 'xlsx']),
    )
    .option(
      '--date <day>',
      'the close, or the open (default: the latest close, and the open after it)',
      parseDay,
    )
    .option('--review <month>', 'for pro-forma: the review (default: the pending one)', parseMonth)
    .option('--from <day>', 'for levels: the first day', parseDay)
    .option('--to <day>', 'for levels and events: the last day', parseDay)
    .addOption(currencyOption().default(undefined))
    .addOption(asOfOption())
    .action(
      async (
        kind: ExportKind,
        indices: string[],
        options: ExportOptions & { format?: Format | FileFormat; out?: string },
        cmd: Command,
      ) => {
        const deliver = (await import('../answers/tables.js')).destinationOf(options);
        const { review, date, from, to, currency } = options;
        await reading(cmd, async (published) => {
          const { exportTable } = await import('../../analysis/export/export.js');
          const table = await exportTable(published, kind, indices, { review, date, from, to, currency });
          table.warnings.forEach((await import('../output.js')).warn);
          await deliver(table);
        });
      },
    );
}

function addSql(program: Command): void {
  printing(
    command(
      program,
      'sql',
      'query read-only views of the inputs and results',
      `bmv sql "SELECT series, weight FROM members WHERE index = 'ipc' AND review = '2019-03'"`,
      'bmv sql "SHOW TABLES"',
      'bmv sql "DESCRIBE liquidity"',
    ),
  )
    .argument('<query>', "one SELECT in DuckDB's dialect")
    .action((sql: string, { format }: { format: Format }, cmd: Command) =>
      reading(cmd, async (published) => {
        const { queryViews } = await import('../../analysis/query.js');
        (await import('../answers/tables.js')).printTable(format, await queryViews(published, sql));
      }),
    );
}

export function addAnalysisCommands(program: Command): void {
  for (const add of [addExplain, addDiff, addTrades, addReconcile, addExport, addSql]) add(program);
}
