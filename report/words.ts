// The report's words, in English and Spanish.
import { checkFigures, subjectOf } from '../analysis/explain/checks.js';
import type { Check } from '../methodology/results.js';
import { en } from '../notices/en.js';
import { es } from '../notices/es.js';
import { Words } from '../notices/words.js';

const CATALOGUES = { en, es };
export const LANGUAGES = ['en', 'es'] as const;
export type Language = (typeof LANGUAGES)[number];

export class PageWords extends Words {
  constructor(override readonly language: Language) {
    super(language, CATALOGUES[language]);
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

  check(check: Check): string {
    const { value, threshold } = checkFigures(check, this);
    return this.t(
      check.buffer ? "{0}: {1}, needs {2} with a member's buffer" : '{0}: {1}, needs {2}',
      this.label(check.measure),
      value,
      threshold,
    );
  }
}
