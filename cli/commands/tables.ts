import { Argument, type Command, Option } from 'commander';
import type { ExportKind, ExportOptions } from '../../analysis/export/export.js';
import type { FileFormat } from '../../analysis/export/formats.js';
import { Refusal } from '../../methodology/errors.js';
import {
  asOfOption,
  command,
  type Format,
  FORMATS,
  parseDay,
  parseList,
  parseMonth,
  printing,
} from '../options.js';
import { answerTo } from './reading.js';
import { currencyOption } from './results.js';

export function addExportCommand(program: Command): void {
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
    .option('--strict', 'write nothing, and exit 1, if any row is suspect, held or stale')
    .addOption(asOfOption())
    .action(
      async (
        kind: ExportKind,
        indices: string[],
        options: ExportOptions & { format?: Format | FileFormat; out?: string; strict?: boolean },
        cmd: Command,
      ) => {
        const deliver = (await import('../answers/tables.js')).destinationOf(options);
        const { review, date, from, to, currency } = options;
        const { exportTable } = await import('../../analysis/export/export.js');
        const { resultsOf, told, withKnownIndices } = await import('../open.js');
        const results = resultsOf(cmd);
        const marked = await withKnownIndices(results, () =>
          exportTable(results, kind, indices, { review, date, from, to, currency }),
        );
        const table = told(marked);
        const marks = Object.keys(marked.marks);
        if (options.strict && marks.length > 0)
          throw new Refusal(
            `Nothing was written: the table is ${marks.join(' and ')}, and --strict was given.`,
          );
        await deliver(table);
      },
    );
}

export function addSqlCommand(program: Command): void {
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
    .action(async (sql: string, { format }: { format: Format }, cmd: Command) => {
      const { queryViews } = await import('../../analysis/query.js');
      const table = await answerTo(cmd, (published) => queryViews(published, sql));
      (await import('../answers/tables.js')).printTable(format, table);
    });
}
