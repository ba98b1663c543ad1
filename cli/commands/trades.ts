import { type Command, InvalidArgumentError, Option } from 'commander';
import type { TradesOptions } from '../../analysis/fund/terms.js';
import { UsageError } from '../../methodology/errors.js';
import {
  asOfOption,
  command,
  type Format,
  FORMATS,
  parseCount,
  parseDay,
  parseIndex,
  parseMonth,
  parsePesos,
} from '../options.js';
import { warnedAnswerTo } from './reading.js';

export function parseBasisPoints(text: string): number {
  const points = Number(/^(\d{1,4}(?:\.\d+)?)(?:\s?bp)?$/.exec(text.trim())?.[1]);
  if (Number.isNaN(points)) throw new InvalidArgumentError('Write basis points as 10 or 2.5, below 10000.');
  return points;
}

export function parseParticipation(text: string): number {
  const [, digits, percent] = /^(\d*\.?\d+)(%)?$/.exec(text.trim()) ?? [];
  const share = Number(digits) / (percent ? 100 : 1);
  if (!(share > 0 && share < Infinity))
    throw new InvalidArgumentError('Write a share above zero, as 0.2 or 20%.');
  return share;
}

function parseFlow(text: string): string {
  const [, sign, amount = ''] = /^([+-]?)(.*)$/s.exec(text.trim()) ?? [];
  return /^0+(\.0+)?$/.test(amount) ? '0' : `${sign === '-' ? '-' : ''}${parsePesos(amount)}`;
}

type Flags = TradesOptions & { format?: Format | 'xlsx'; out?: string; lang?: 'en' | 'es' };

export function addTradesCommand(program: Command): void {
  command(
    program,
    'trades',
    'what a fund must buy and sell to follow its index',
    'bmv trades ipc --holdings fund.csv --flow -20m --lot 100',
    'bmv trades ipc --holdings fund.xlsx --out orders.xlsx --lang es',
    'bmv trades ipc --fund 500m',
    'bmv trades ipc 2019-03 --fund 1.5bn --date 2019-03-08 --format csv',
  )
    .argument('<index>', 'an index id', parseIndex)
    .argument(
      '[review]',
      'the month it takes effect (default: the pending one, else the next open)',
      parseMonth,
    )
    .option('--holdings <file>', "the fund's series and shares, with the row MXN as its cash")
    .option('--fund <pesos>', "or else the fund's size, such as 500000000, 500m or 1.5bn", parsePesos)
    .option('--flow <pesos>', 'a subscription, or a redemption such as -20m', parseFlow)
    .option('--lot <n>', 'the shares in a board lot (default: 1)', parseCount)
    .option(
      '--participation <share>',
      "for an order's days: the most of its MDTV a day (default: 0.2)",
      parseParticipation,
    )
    .option('--date <day>', 'the close to price at (default: the latest, up to the effective date)', parseDay)
    .option('--out <file>', 'write the list to a file; its ending gives the format, such as .xlsx')
    .addOption(
      new Option('--lang <language>', 'the language of that file (default: en)').choices(['en', 'es']),
    )
    .addOption(new Option('--format <format>', 'the format (default: table)').choices([...FORMATS, 'xlsx']))
    .addOption(asOfOption())
    .action(async (index: string, review: string | undefined, flags: Flags, cmd: Command) => {
      const { format = 'table', out, lang } = flags;
      if (lang && out === undefined) throw new UsageError('--lang is for a file. Name one with --out.');
      const isFile = out !== undefined || format === 'xlsx';
      const write = isFile ? (await import('../answers/tables.js')).destinationOf(flags) : undefined;
      const { tradesOf } = await import('../../analysis/fund/order-list.js');
      const list = await warnedAnswerTo(cmd, (published) => tradesOf(published, index, { ...flags, review }));
      if (!isFile) return (await import('../answers/trades.js')).printTrades(format, list);
      await write?.((await import('../../analysis/fund/sheet.js')).sheetOf(list, lang ?? 'en'));
    });
}
