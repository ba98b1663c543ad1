// Turns notices into sentences, from one catalogue a language. It is the last thing done to a result.
import { IntlMessageFormat } from 'intl-messageformat';
import { en } from './en.js';
import { notice, type Code, type Fact, type Facts, type Notice, type Text } from './notice.js';

export interface Catalogue {
  /** ICU messages by code. `<t>` marks a fact that is a term. */
  notices: Record<Code, string>;
  /** Fixed English words of the report, the rulebooks and the measures, in this language. */
  terms: Record<string, string>;
}

/** Lists of days are cut after so many, and any other after a dozen. */
const DAYS_SHOWN: Record<string, number> = { dates: 5, gaps: 10 };
const ITEMS_SHOWN = 12;

export class Words {
  private readonly formats = new Map<string, IntlMessageFormat>();

  constructor(
    readonly language: string,
    private readonly catalogue: Catalogue,
  ) {}

  readonly say = (text: Text): string => {
    if (typeof text === 'string') return this.t(text);
    const { code, series, index, dates, facts } = text;
    const detail = this.detail(text);
    return this.format(this.catalogue.notices[code], {
      series,
      index,
      dates,
      ...facts,
      detail: detail ? ` (${detail})` : '',
    });
  };

  /** A term. Its `{0}`, `{1}` and so on take the values. */
  t(english: string, ...values: Fact[]): string {
    const { terms } = this.catalogue;
    const text = (Object.hasOwn(terms, english) ? terms[english] : undefined) ?? english;
    return values.length === 0 ? text : this.format(text, Object.fromEntries(values.entries()));
  }

  /** The figures behind a finding, if it has any. */
  detail({ code, facts }: Notice): string | undefined {
    if (typeof facts?.detail === 'string') return facts.detail || undefined;
    const message = this.catalogue.notices[`${code}.detail` as Code] as string | undefined;
    return message && this.format(message, facts ?? {});
  }

  private format(message: string, facts: Facts): string {
    if (!message.includes('{')) return message;
    const format = this.formats.get(message) ?? new IntlMessageFormat(message, this.language);
    this.formats.set(message, format);
    const values = Object.entries(facts).map(([name, fact]) => [name, this.fact(name, fact)] as const);
    return format.format<string>({
      ...Object.fromEntries(values),
      t: (parts) => this.t(parts.join('')),
    }) as string;
  }

  private fact(name: string, fact: Fact): string {
    if (typeof fact === 'number') return Math.abs(fact) < 1000 ? String(fact) : fact.toLocaleString('en');
    if (!fact || typeof fact === 'string') return fact ?? '';
    return 'code' in fact ? this.say(fact) : this.list(name, fact.map(this.say));
  }

  private list(name: string, items: string[]): string {
    if (name === 'types') return items.reduce((first, rest) => this.say(notice('list.and', { first, rest })));
    const most = name === 'missing' ? Infinity : (DAYS_SHOWN[name] ?? ITEMS_SHOWN);
    const [shown, count] = [items.slice(0, most).join(', '), String(items.length - most)];
    if (items.length <= most) return shown;
    return this.say(
      notice(name in DAYS_SHOWN ? 'list.more-days' : 'list.more', { shown, count, last: items.at(-1) }),
    );
  }
}

/** The language of commands, of JSON and of the library. */
export const ENGLISH = new Words('en', en);
export const inEnglish = ENGLISH.say;

/** A value with a sentence in place of each notice. */
export type Worded<T> = T extends Notice
  ? T extends { message: unknown }
    ? T
    : string
  : T extends object
    ? { [Key in keyof T]: Worded<T[Key]> }
    : T;

/** One that already has its `message` is a record about a notice, and stays as it is. */
export function worded<T>(value: T): Worded<T> {
  const word = (one: unknown): unknown => {
    if (typeof one !== 'object' || one === null || 'toJSON' in one) return one;
    if (Array.isArray(one)) return one.map(word);
    if ('code' in one && String(one.code) in en.notices)
      return 'message' in one ? one : inEnglish(one as Notice);
    return Object.fromEntries(Object.entries(one).map(([key, item]) => [key, word(item)]));
  };
  return word(value) as Worded<T>;
}
