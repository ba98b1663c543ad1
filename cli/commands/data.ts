import { InvalidArgumentError, Option, type Command } from 'commander';
import { CLOSE_RULES } from '../../ingest/request.js';
import { TABLE_NAMES } from '../../store/data/tables.js';
import type { LoadOptions } from '../upkeep/load.js';
import { command, formatOption, inProcessOption, parseList, storeFolder } from '../options.js';

/** A repeatable NAME=VALUE. */
const pairs =
  (pattern: RegExp, example: string, keyOf = (name: string) => name.toLowerCase()) =>
  (text: string, earlier: Record<string, string> = {}): Record<string, string> => {
    const [, name, value] = pattern.exec(text) ?? [];
    if (!name || !value) throw new InvalidArgumentError(`Write it as ${example}.`);
    const key = keyOf(name);
    if (Object.hasOwn(earlier, key) && earlier[key] !== value)
      throw new InvalidArgumentError(`${name} is already given as ${earlier[key]}.`);
    return { ...earlier, [key]: value };
  };

const parseColumn = pairs(/^(\w+)=(.+)$/s, 'close=PX_LAST');
const parseConstant = pairs(/^(\w+)=(.+)$/s, 'type=dividend');
const parseAlias = pairs(/^\s*([^=\s][^=]*)=\s*([^=\s][^=]*)$/, "'PEOLES=PE&OLES*'", (name) => name.trim());

export function addDataCommands(program: Command): void {
  command(
    program,
    'load',
    'check files or folders and store them as a new data version',
    'bmv load inputs/',
    'bmv load precios.csv --table daily --date-order dmy --dry-run',
  )
    .argument(
      '<paths...>',
      'CSV, TSV, xlsx, Parquet, Arrow or JSON files, or folders or zip archives of them',
    )
    .addOption(
      new Option('--table <table>', "the files' table, if their names do not say").choices(TABLE_NAMES),
    )
    .option('--dry-run', 'check and report, but store nothing')
    .option('--replace', 'drop stored rows of the reloaded days that the files lack')
    .option('--redate', 'move a stored event that the files give under a new date')
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2019').choices(['dmy', 'mdy']))
    .addOption(new Option('--decimal <mark>', 'how to read 1.234 and 1,234').choices(['point', 'comma']))
    .option('--percent <columns>', 'columns in which 35.4 means 35.4%', parseList)
    .option('--fraction <columns>', 'columns in which 0.354 means 35.4% despite a % in the header', parseList)
    .option('--column <name=header>', 'read a column from that header; may be repeated', parseColumn)
    .option(
      '--set <column=value>',
      'a value for a column that the file lacks; may be repeated',
      parseConstant,
    )
    .option(
      '--alias <from=to>',
      'another spelling of a series, which the store remembers; may be repeated',
      parseAlias,
    )
    .option('--encoding <name>', 'the code page of text that is not Unicode, if not windows-1252')
    .option('--sheet <name>', 'the sheet to read from a workbook')
    .option('--series <series>', 'the series of a file that has no such column')
    .option('--index <id>', 'the index of a file that has no such column')
    .addOption(
      new Option(
        '--close <rule>',
        "the close from trades: the last 20 minutes' VWAP, or the last trade (default)",
      ).choices(CLOSE_RULES),
    )
    .addOption(formatOption())
    .addOption(inProcessOption())
    .action(async (paths: string[], options: LoadOptions, cmd: Command) => {
      await (await import('../upkeep/load.js')).loadCommand(storeFolder(cmd), paths, options);
    });

  command(program, 'init', 'write a template of every input table', 'bmv init inputs/')
    .argument('<dir>', 'the folder to write to; files already there are kept')
    .action(async (folder: string) => (await import('../upkeep/init.js')).initCommand(folder));
}
