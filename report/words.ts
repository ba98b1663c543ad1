// The report's own words, in English and Spanish.
import { checkFigures, subjectOf } from '../analysis/units.js';
import type { Check } from '../methodology/results.js';
import { readAsset } from '../store/assets.js';

export const LANGUAGES = ['en', 'es'] as const;
export type Language = (typeof LANGUAGES)[number];

let spanish: { exact: Map<string, string>; patterns: [RegExp, string][] } | undefined;

/** data/report/es.json maps English to Spanish. In its keys `{}` stands for any text, which `{}` in the value takes up in order.
 * The longest key that fits is the most specific. */
function inSpanish(english: string): string {
  if (!spanish) {
    const entries = Object.entries(JSON.parse(readAsset('data/report/es.json')) as Record<string, string>);
    const pattern = (key: string): RegExp =>
      new RegExp(
        `^${key
          .split('{}')
          .map((text) => text.replace(/[.*+?^$()|[\]\\]/g, '\\$&'))
          .join('(.+?)')}$`,
      );
    spanish = {
      exact: new Map(entries),
      patterns: entries
        .filter(([key]) => key.includes('{}'))
        .sort(([a], [b]) => b.length - a.length)
        .map(([key, value]) => [pattern(key), value]),
    };
  }
  const exact = spanish.exact.get(english);
  if (exact !== undefined) return exact;
  for (const [pattern, template] of spanish.patterns) {
    const found = pattern.exec(english)?.slice(1);
    if (found) return template.replace(/\{\}/g, () => found.shift() ?? '');
  }
  return english;
}

const SPANISH_SCALES: Record<string, string> = { tn: 'billones', bn: 'mil M', m: 'M', k: 'mil' };

export class Words {
  constructor(readonly language: Language) {}

  /** A sentence of the report or of a stored result. One with no translation, such as a user's own, stays as it is. */
  t(english: string, ...values: (string | number)[]): string {
    const text = this.language === 'es' ? inSpanish(english) : english;
    return values.length === 0 ? text : text.replace(/\{\}/g, () => String(values.shift()));
  }

  figure(text: string): string {
    return this.language === 'es'
      ? inSpanish(text).replace(/(?<=\d )(tn|bn|m|k)$/, (scale) => SPANISH_SCALES[scale] ?? scale)
      : text;
  }

  day(day: string): string {
    return new Date(day).toLocaleDateString(this.language === 'es' ? 'es-MX' : 'en-GB', {
      day: 'numeric',
      month: 'short',
      year: 'numeric',
      timeZone: 'UTC',
    });
  }

  label(measure: Check['measure']): string {
    return this.t(subjectOf(measure).label).replace(/^./, (first) => first.toUpperCase());
  }

  figures(check: Check): { value: string; threshold: string } {
    const { value, threshold } = checkFigures(check);
    return { value: this.figure(value), threshold: this.figure(threshold) };
  }

  check(check: Check): string {
    const { value, threshold } = this.figures(check);
    return this.t(
      check.buffer ? "{}: {}, needs {} with a member's buffer" : '{}: {}, needs {}',
      this.label(check.measure),
      value,
      threshold,
    );
  }
}
