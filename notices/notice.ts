// What the program has to say about a result, as a value. words.ts makes the sentence.
import type { en } from './en.js';

export type Code = keyof typeof en.notices;

export type Fact = string | number | null | undefined | Notice | readonly Text[];
export type Facts = Record<string, Fact>;

export interface Notice {
  code: Code;
  /** Its subject. With neither, it is about the whole market or result. */
  series?: string;
  index?: string;
  /** In order. */
  dates?: string[];
  facts?: Facts;
}

/** A notice, or words that stay as they are unless a language has them among its terms. */
export type Text = string | Notice;

export type About = Facts & Pick<Notice, 'series' | 'index' | 'dates'>;

export function notice(code: Code, { series, index, dates, ...facts }: About = {}): Notice {
  return {
    code,
    ...(series && { series }),
    ...(index && { index }),
    ...(dates && { dates }),
    ...(Object.keys(facts).length > 0 && { facts }),
  };
}

/** Words of a rulebook or a user, where a notice is wanted. */
export const quoted = (text: string): Notice => notice('text', { text });

/** Each once, in the order of its first mention. */
export const distinct = <T extends Text>(notices: Iterable<T>): T[] => [
  ...new Map([...notices].map((one) => [JSON.stringify(one), one])).values(),
];
