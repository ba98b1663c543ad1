// Sentences beside tables, kept to the width of a terminal.
import { listSeries } from '../methodology/collections.js';
import { say } from './output.js';

const WIDTH = 110;

/** Breaks at spaces. Lines after the first start with `indent`. */
export function wrap(text: string, width = WIDTH, indent = ''): string {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const line = lines.at(-1);
    if (line !== undefined && line.length + word.length < width) lines[lines.length - 1] = `${line} ${word}`;
    else lines.push(line === undefined ? word : indent + word);
  }
  return lines.join('\n');
}

export const sentences = (...lines: (string | false | null | undefined)[]): string =>
  lines.flatMap((line) => (line ? wrap(line, WIDTH, '  ') : [])).join('\n');

/** Prints the blocks that have anything in them, a blank line apart. */
export const sayBlocks = (...blocks: (string | false | null | undefined)[]): void =>
  say(blocks.filter(Boolean).join('\n\n'));

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;

export const someOf = (items: readonly string[], most = 6): string => listSeries(items, most);

/** A stored decimal without its padding. */
export const trimmed = (text: string): string =>
  /^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0+$/, '') : text;
