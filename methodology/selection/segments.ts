// LargeCap, MidCap and SmallCap. Each index works out all three segments, so that they agree without waiting for each other.
import { notice } from '../../notices/notice.js';
import { groupBy } from '../collections.js';
import { compareText } from '../dates.js';
import { dec, ratio, sum, ZERO, type Decimal } from '../decimal.js';
import type { Check, SizeSegment } from '../results.js';
import type { StepOf } from '../rules/schema.js';
import { compare, type Entrant, type SelectionRecord } from './record.js';

export const SEGMENTS = ['large', 'mid', 'small'] as const;

interface Issuer {
  entrants: Entrant[];
  marketCap: Decimal;
  place: number;
  /** The share of the total held by the issuers ahead of it. */
  position: Decimal;
  current: SizeSegment | undefined;
}

function orderIssuers(record: SelectionRecord, step: StepOf<'segment'>): Issuer[] {
  const { measures } = record;
  const { context, referenceDate, priceDate } = measures.rebalance;
  const { market } = context;
  const current = record.currentSegments(step.indices);
  const issuers = [...groupBy(record.standing(), ({ issuer }) => issuer)].map(([issuer, entrants]) => {
    const eligible = market
      .listed(referenceDate, issuer)
      .filter(({ series, type }) => type === 'equity' && market.successor(series, priceDate));
    const marketCap = sum(eligible.map(({ series }) => measures.of('marketCap', series)));
    const size =
      step.accumulate === 'fmc' ? sum(entrants.map(({ series }) => measures.of('fmc', series))) : marketCap;
    const segment = market
      .listed(referenceDate, issuer)
      .map(({ series }) => current.get(series))
      .find(Boolean);
    return { issuer, entrants, marketCap, size, current: segment };
  });
  const total = sum(issuers.map(({ size }) => size));
  let ahead = ZERO;
  return issuers
    .sort((a, b) => b.marketCap.cmp(a.marketCap) || compareText(a.issuer, b.issuer))
    .map((issuer, i) => {
      const position = ratio(ahead, total) ?? ZERO;
      ahead = ahead.plus(issuer.size);
      return { ...issuer, position, place: i + 1 };
    });
}

/** The bounds of a segment; they are wider by the buffer for an issuer already in it. */
function boundsOf(
  segment: SizeSegment,
  step: StepOf<'segment'>,
  { position, current }: Issuer,
): Check<Decimal>[] {
  const margin = current === segment ? step.buffer : 0;
  const [firstCut, secondCut] = [dec(step.large), dec(step.large).plus(step.mid)];
  const from = { large: undefined, mid: firstCut, small: secondCut }[segment];
  const to = { large: firstCut, mid: secondCut, small: undefined }[segment];
  const checks = [
    ...(from ? [compare('position', position, 'min', from.minus(margin))] : []),
    ...(to ? [compare('position', position, 'below', to.plus(margin))] : []),
  ];
  return margin > 0 ? checks.map((check) => ({ ...check, buffer: true })) : checks;
}

function fillToMinimum(groups: Record<SizeSegment, Issuer[]>, minimum: number): void {
  const move = (to: SizeSegment, from: SizeSegment, end: 'shift' | 'pop', leaving = 0): void => {
    while (groups[to].length < minimum && groups[from].length > leaving)
      groups[to].push(groups[from][end]() as Issuer);
    groups[to].sort((a, b) => a.place - b.place);
  };
  move('large', 'mid', 'shift');
  move('mid', 'small', 'shift');
  // Mid may have too few to give until large has refilled it.
  do {
    move('small', 'mid', 'pop');
    move('mid', 'large', 'pop', minimum);
  } while (groups.small.length < minimum && groups.mid.length > 0);
}

const seriesBySegment = (seriesOf: (segment: SizeSegment) => Entrant[]): Record<SizeSegment, string[]> => {
  const [large = [], mid = [], small = []] = SEGMENTS.map((segment) =>
    seriesOf(segment).map(({ series }) => series),
  );
  return { large, mid, small };
};

export function segment(record: SelectionRecord, step: StepOf<'segment'>): void {
  const issuers = orderIssuers(record, step);
  const fits = (issuer: Issuer, segment: SizeSegment): boolean =>
    boundsOf(segment, step, issuer).every(({ pass }) => pass);
  const bySize = (issuer: Issuer): SizeSegment =>
    issuer.current && fits(issuer, issuer.current)
      ? issuer.current
      : (SEGMENTS.find((one) => fits(issuer, one)) ?? 'small');
  const groups: Record<SizeSegment, Issuer[]> = { large: [], mid: [], small: [] };
  for (const issuer of issuers) groups[bySize(issuer)].push(issuer);
  fillToMinimum(groups, step.minimum);

  for (const segment of SEGMENTS) {
    for (const issuer of groups[segment]) {
      const pass = segment === step.take;
      const moved = segment !== bySize(issuer);
      // An issuer held elsewhere by its buffer is judged by the bounds that held it.
      const held = !moved && !pass && fits(issuer, step.take);
      const note = moved
        ? notice('verdict.segment-moved', { bySize: bySize(issuer), segment, count: step.minimum })
        : notice(held ? 'verdict.segment-kept' : 'verdict.segment', { segment });
      const checks = boundsOf(held ? segment : step.take, step, issuer);
      const ranks = [{ measure: 'marketCap' as const, value: issuer.marketCap, rank: issuer.place }];
      for (const entrant of issuer.entrants)
        record.add(entrant, { step: step.id, pass, checks, ranks, place: issuer.place, note });
    }
  }
  record.segments = seriesBySegment((one) => groups[one].flatMap(({ entrants }) => entrants));
}

/** The rule before June 2017: equal counts by FMC. */
export function segmentByCount(record: SelectionRecord, step: StepOf<'segment-by-count'>): void {
  const placed = record.rank(record.standing(), ['fmc']);
  const firstPlace = (segment: SizeSegment): number => SEGMENTS.indexOf(segment) * step.each + 1;
  for (const { entrant, place, ranks } of placed) {
    const first = firstPlace(step.take);
    const checks = [
      compare('place', dec(place), 'min', dec(first)),
      compare('place', dec(place), 'max', dec(first + step.each - 1)),
    ];
    record.add(entrant, { step: step.id, pass: checks.every(({ pass }) => pass), checks, ranks, place });
  }
  record.segments = seriesBySegment((one) =>
    placed
      .slice(firstPlace(one) - 1)
      .slice(0, step.each)
      .map(({ entrant }) => entrant),
  );
}
