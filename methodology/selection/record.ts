import { notice } from '../../notices/notice.js';
import { compareText } from '../dates.js';
import { dec, fixed, fixedOrNull, sum, type Decimal } from '../decimal.js';
import { MEASURES } from '../measures/catalogue.js';
import type { Measures } from '../measures/measures.js';
import type { Measure } from '../measures/names.js';
import { compareValues, ranksOf } from '../measures/ranks.js';
import type { Candidate, Check, SizeSegment, Verdict } from '../results.js';
import type { Condition } from '../rules/schema.js';

export type Entrant = Candidate<Decimal>;

export interface Placed {
  entrant: Entrant;
  place: number;
  total: number;
  ranks: NonNullable<Verdict<Decimal>['ranks']>;
}

/** Who is in follows from the verdicts alone, so an explanation cannot disagree with the members. */
const isSelected = (verdicts: readonly Pick<Verdict, 'pass' | 'admits'>[]): boolean =>
  verdicts.reduce((standing, { pass, admits }) => pass && (standing || admits === true), true);

export function compare(
  measure: Check['measure'],
  value: Decimal | null,
  test: Check['test'],
  threshold: Decimal,
): Check<Decimal> {
  const order = value?.cmp(threshold) ?? NaN;
  const pass = { min: order >= 0, max: order <= 0, above: order > 0, below: order < 0 }[test];
  return { measure, value, test, threshold, pass };
}

export const storedCheck = (check: Check<Decimal>): Check => ({
  ...check,
  value: fixedOrNull(check.value),
  threshold: fixed(check.threshold),
});

export const storedCandidate = (entrant: Entrant): Candidate => ({
  ...entrant,
  verdicts: entrant.verdicts.map((verdict) => ({
    ...verdict,
    checks: verdict.checks.map(storedCheck),
    ranks: verdict.ranks?.map((rank) => ({ ...rank, value: fixedOrNull(rank.value) })),
  })),
});

/** The running record of one selection: every candidate, and what each step made of it. */
export class SelectionRecord {
  /** The order of the last `best` step. */
  ranking: string[] = [];
  segments: Record<SizeSegment, string[]> | undefined;

  constructor(
    readonly entrants: Entrant[],
    readonly measures: Measures,
    /** An index's members on the reference date, if it has any. */
    readonly membersOf: (index: string) => ReadonlySet<string> | undefined,
    /** Each series' size segment on the reference date. */
    readonly currentSegments: (indices: Record<SizeSegment, string>) => ReadonlyMap<string, SizeSegment>,
  ) {}

  standing(): Entrant[] {
    return this.entrants.filter(({ selected }) => selected);
  }

  add(entrant: Entrant, verdict: Verdict<Decimal>): void {
    entrant.verdicts.push(verdict);
    entrant.selected = isSelected(entrant.verdicts);
  }

  /** The test of one condition, ready to apply to each candidate. */
  checker({ measure, min, max, above, memberMin, shareOf }: Condition): (entrant: Entrant) => Check<Decimal> {
    const scale = shareOf ? this.totalOf(shareOf, measure) : 1;
    const test = min !== undefined ? 'min' : max !== undefined ? 'max' : 'above';
    const threshold = dec(min ?? max ?? above ?? 0).times(scale);
    const buffered = memberMin === undefined ? undefined : dec(memberMin).times(scale);
    return ({ series, current }) => {
      const value = this.measures.of(measure, series);
      return current && buffered
        ? { ...compare(measure, value, test, buffered), buffer: true }
        : compare(measure, value, test, threshold);
    };
  }

  /** Best first by the sum of ranks; then the tie-break; then series code. */
  rank(group: readonly Entrant[], by: readonly Measure[], tieBreak?: Measure, equalWithin = 1): Placed[] {
    const valueOf = (measure: Measure, { series }: Entrant): Decimal | null =>
      this.measures.of(measure, series);
    const columns = by.map((measure) => ({
      measure,
      ranks: ranksOf(group, (one) => valueOf(measure, one), MEASURES[measure].ascending),
    }));
    const rows = group.map((entrant) => {
      const ranks = columns.map(({ measure, ranks }) => ({
        measure,
        value: valueOf(measure, entrant),
        rank: ranks.get(entrant) as number,
      }));
      return {
        entrant,
        ranks,
        total: ranks.reduce((total, { rank }) => total + Math.max(1, rank - equalWithin + 1), 0),
      };
    });
    const tied = (a: Entrant, b: Entrant): number =>
      tieBreak ? compareValues(valueOf(tieBreak, a), valueOf(tieBreak, b), MEASURES[tieBreak].ascending) : 0;
    return rows
      .sort(
        (a, b) =>
          a.total - b.total || tied(a.entrant, b.entrant) || compareText(a.entrant.series, b.entrant.series),
      )
      .map((row, i) => ({ ...row, place: i + 1 }));
  }

  private totalOf(index: string, measure: Measure): Decimal {
    const { rebalance } = this.measures;
    const id = index === 'self' ? rebalance.index : index;
    const members = [...(this.membersOf(id) ?? [])].filter((series) =>
      rebalance.context.market.knows(series),
    );
    if (members.length === 0)
      rebalance.warnings.push(notice('no-current-members', { index: rebalance.index, other: id }));
    return sum(members.map((series) => this.measures.of(measure, series)));
  }
}
