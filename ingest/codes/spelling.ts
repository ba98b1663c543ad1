import { groupBy, unique } from '../../methodology/collections.js';
import { stripAccents } from '../words.js';
import { MEXICAN_MARK } from './instruments.js';

const VENDOR_MARKS = new RegExp(MEXICAN_MARK, 'g');

/** What all spellings of a code share: `LIVEPOLC-1`, `livepolc.1` and `LIVEPOL C-1.MX` are one. */
export function spellingKey(code: string): string {
  const plain = stripAccents(code).trim().toUpperCase().replaceAll('&AMP;', '&').replace(VENDOR_MARKS, '');
  return plain.replace(/[\s*._/-]/g, '') || plain;
}

/** A code that is not in `securities`, without the marks that only a vendor adds. */
export const ownSpelling = (code: string): string =>
  code.trim().toUpperCase().replace(VENDOR_MARKS, '').replace(/ \*$/, '*') || code;

/** Codes as `securities` spells them. */
export class Spellings {
  private readonly exact: Set<string>;
  private readonly byKey: Map<string, string[]>;

  constructor(readonly codes: readonly string[]) {
    this.exact = new Set(codes);
    this.byKey = groupBy(this.exact, spellingKey);
  }

  /** One code if the spelling is clear, none if it is unknown, and several if it is ambiguous. */
  match(spelling: string): string[] {
    const typed = spelling.trim();
    return this.exact.has(typed) ? [typed] : (this.byKey.get(spellingKey(typed)) ?? []);
  }

  /** Groups of codes that differ only in how they are spelt. */
  lookalikes(): string[][] {
    return [...this.byKey.values()].filter((codes) => codes.length > 1);
  }
}

/** The series and issuers that other tables may name. */
export class Directory {
  readonly series: Spellings;
  readonly issuers: Spellings;
  private readonly issuerOf: Map<string, string>;

  constructor(
    securities: readonly { series: string; issuer: string | null }[],
    /** The series that another spelling stands for. */
    readonly meant = (code: string): string => code,
  ) {
    this.issuerOf = new Map(securities.map(({ series, issuer }) => [series, issuer ?? series]));
    this.series = new Spellings([...this.issuerOf.keys()]);
    this.issuers = new Spellings(unique(this.issuerOf.values()));
  }

  codesOf(column: string): readonly string[] {
    return (column === 'issuer' ? this.issuers : this.series).codes;
  }

  /** What a column's cell may mean. An issuer may also be named by one of its series. */
  match(column: string, spelling: string): string[] {
    if (column !== 'issuer') return this.series.match(this.meant(spelling));
    const issuers = this.issuers.match(spelling);
    if (issuers[0] === spelling.trim() && issuers.length === 1) return issuers;
    return unique([
      ...issuers,
      ...this.series.match(this.meant(spelling)).flatMap((code) => this.issuerOf.get(code) ?? []),
    ]);
  }
}
