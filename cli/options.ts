import { InvalidArgumentError, Option, type Command } from 'commander';
import { isDay, isMonth, type Day, type Month } from '../methodology/dates.js';

export const FORMATS = ['table', 'json', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

export const formatOption = (): Option =>
  new Option('--format <format>', 'how to print the result').choices(FORMATS).default('table');

export const inProcessOption = (): Option =>
  new Option('--in-process', 'run the same steps in this process, without Temporal');

export const asOfOption = (): Option =>
  new Option('--as-of <data-version>', 'read results as they stood at that data version').argParser(
    parseCount,
  );

export const suspectAboveOption = (): Option =>
  new Option(
    '--suspect-above <bp>',
    "a finding's effect that makes a result suspect (default: 25)",
  ).argParser(parseCount);

/** Declares a command. Every one shows at least one example in its help. */
export function command(
  parent: Command,
  name: string,
  description: string,
  ...examples: [string, ...string[]]
): Command {
  const lines = examples.map((example) => `  ${example}`).join('\n');
  return parent
    .command(name)
    .description(description)
    .addHelpText('after', `\nExample${examples.length > 1 ? 's' : ''}:\n${lines}`);
}

/** The folder named by `--store`, `BMV_STORE` or the default. */
export const storeFolder = (cmd: Command): string => cmd.optsWithGlobals<{ store: string }>().store;

export function parseMonth(text: string): Month {
  if (!isMonth(text)) throw new InvalidArgumentError('Write a month as 2019-03.');
  return text;
}

export function parseDay(text: string): Day {
  if (!isDay(text)) throw new InvalidArgumentError('Write a day as 2019-03-15.');
  return text;
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Write a whole number from 1 up.');
  return Number(text);
}

/** For `--index a,b`, which may also be repeated. */
export function parseList(text: string, earlier: string[] = []): string[] {
  const items = text
    .split(',')
    .map((item) => item.trim().toLowerCase())
    .filter(Boolean);
  if (items.length === 0) throw new InvalidArgumentError('Name at least one, as in ipc,inmex.');
  return [...earlier, ...items];
}

export const parseIndex = (text: string): string => text.trim().toLowerCase();

const POWERS: Record<string, number> = { k: 3, m: 6, bn: 9, b: 9 };

/** Kept as text, so that no double comes between the user's figure and the decimals. */
export function parsePesos(text: string): string {
  const [, digits, exponent, unit = ''] =
    /^((?:[1-9]\d{0,2}(?:[,_]\d{3})+|\d+)(?:\.\d+)?)(?:e\+?(\d\d?)|\s?(k|m|bn?))?$/i.exec(text.trim()) ?? [];
  const amount = `${digits?.replace(/[,_]/g, '')}e${exponent ?? POWERS[unit.toLowerCase()] ?? 0}`;
  if (Number(amount) >= 1 && Number(amount) <= 1e15) return amount;
  throw new InvalidArgumentError('Write pesos as 500000000, 500,000,000, 500m or 1.5bn.');
}

export const printing = (cmd: Command): Command => cmd.addOption(formatOption()).addOption(asOfOption());
