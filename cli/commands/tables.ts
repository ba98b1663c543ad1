import { Argument, Option, type Command } from 'commander';
import type { ExportKind, ExportOptions } from '../../analysis/export/export.js';
import type { FileFormat } from '../../analysis/export/formats.js';
import {
  asOfOption,
  command,
  FORMATS,
  parseDay,
  parseList,
  parseMonth,
  printing,
  type Format,
} from '../options.js';
import { reading } from './reading.js';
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
    .action((sql: string, { format }: { format: Format }, cmd: Command) =>
      reading(cmd, async (published) => {
        const { queryViews } = await import('../../analysis/query.js');
        (await import('../answers/tables.js')).printTable(format, await queryViews(published, sql));
      }),
    );
}
