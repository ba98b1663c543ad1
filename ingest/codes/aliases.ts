// Spellings of a series that no rule can tell, such as PEOLES for PE&OLES*. They are kept in its row of `securities`.
import { distance } from 'fastest-levenshtein';
import { ownSpelling, spellingKey } from './spelling.js';

export interface Spelt {
  series: string;
  /** Separated by commas. */
  aliases: string | null;
}

/** The stored aliases, with those of a load laid over them. */
export class Aliases {
  /** By the key of the other spelling. */
  private readonly pairs = new Map<string, { from: string; to: string }>();

  constructor(stored: readonly Spelt[], given: Record<string, string> = {}) {
    for (const { series, aliases } of stored)
      for (const from of aliases?.split(',') ?? []) this.add(from, series);
    for (const [from, to] of Object.entries(given))
      this.add(ownSpelling(from).replaceAll(',', ''), ownSpelling(to));
  }

  /** An alias of a code to itself forgets it, and one in the other direction replaces it. */
  private add(from: string, typed: string): void {
    const key = spellingKey(from);
    this.pairs.delete(key);
    if (spellingKey(this.meant(typed)) === key) this.pairs.delete(spellingKey(typed));
    const to = this.meant(typed);
    if (spellingKey(to) === key) return;
    for (const pair of this.pairs.values()) if (spellingKey(pair.to) === key) pair.to = to;
    this.pairs.set(key, { from, to });
  }

  /** The series that a code stands for, or the code itself. */
  meant(code: string): string {
    return this.pairs.size === 0 ? code : (this.pairs.get(spellingKey(code))?.to ?? code);
  }

  spellings(): string[] {
    return [...this.pairs.values()].map(({ from }) => from);
  }

  /** The cell of a series. */
  of(series: string): string | null {
    const own = [...this.pairs.values()].filter(({ to }) => spellingKey(to) === spellingKey(series));
    return (
      own
        .map(({ from }) => from)
        .sort()
        .join() || null
    );
  }
}

/**
 * Whether two codes may be one series: they differ in what became of an Ñ, or one lacks the letters of its class.
 * AMXL and AMXB are as near, but are two series.
 */
export function mayBeOne(code: string, other: string): boolean {
  const [short = '', long = ''] = [code, other].map(spellingKey).sort((a, b) => a.length - b.length);
  if (short === long) return false;
  if ((short + long).includes('&') && distance(short, long) === 1)
    return ['', 'N'].some((letter) => short.replace('&', letter) === long.replace('&', letter));
  return (
    short.length >= 3 && long.startsWith(short) && /^([A-Z]\d?|CPO|UB[A-Z])$/.test(long.slice(short.length))
  );
}

/** The option that joins them, safe to paste into a shell. */
export const aliasOption = (from: string, to: string): string =>
  `--alias '${`${from}=${to}`.replaceAll("'", `'\\''`)}'`;
