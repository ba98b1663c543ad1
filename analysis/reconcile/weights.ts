// Our weights against each official list's.
import { groupBy } from '../../methodology/collections.js';
import type { Day } from '../../methodology/dates.js';
import { fixed, present, ratio, ZERO, type Decimal } from '../../methodology/decimal.js';
import { inEnglish } from '../../notices/words.js';
import * as units from '../units.js';
import { largest, median, type Evidence } from './evidence.js';
import { shares, type LateReview, type ListComparison } from './members.js';
import type { Difference, Tolerances, WeightSummary } from './terms.js';

interface WeightGap {
  series: string;
  date: Day;
  gap: Decimal;
  /** Official over ours, less one, against the median member: one wrong weight shifts all the others. */
  excess: Decimal | null;
}

/** Both sides are scaled to the members they share, so that one missing member does not put every weight out. */
function weightGaps({ date, official, ours }: ListComparison): WeightGap[] {
  const shared = [...ours.keys()].filter((series) => official.get(series));
  const scaled = (weights: Map<string, Decimal | null>) =>
    shares(shared.map((series) => [series, weights.get(series) ?? ZERO]));
  const [theirs, mine] = [scaled(official), scaled(ours)];
  const multiple = (series: string): Decimal | null => ratio(theirs.get(series), mine.get(series));
  const usual = median(present(shared.map(multiple)));
  return [...mine].map(([series, weight]) => ({
    series,
    date,
    gap: weight.minus(theirs.get(series) ?? 0),
    excess: ratio(multiple(series), usual)?.minus(1) ?? null,
  }));
}

function causeOfWeight(
  evidence: Evidence,
  late: readonly LateReview[],
  { series, date, excess }: WeightGap,
): string {
  const entry = evidence.reviewOn(date);
  const lagging = late.find((one) => date >= one.effectiveDate && date < one.caughtUp);
  if (lagging) return `the official weights still predate the ${lagging.review} review`;
  if (!excess || excess.abs().lt('0.005'))
    return 'in line with the other members; the difference of another spills over';
  const held = `the official weight implies ${units.percent(excess.abs().toFixed())} ${excess.gt(0) ? 'more' : 'fewer'} index shares`;
  const capped = entry && evidence.snapshot(entry).members.find((one) => one.series === series)?.cappedBy;
  const [event] = evidence.market.capitalEvents(entry?.from ?? date, date, series).slice(-1);
  if (event) return `${held}: check its ${event.type.replace('_', ' ')} of ${event.date}`;
  return `${held}: ${capped ? `we hold it at the ${capped} cap` : 'check its shares, float and close'}`;
}

/** One difference per series that is ever beyond the tolerance, at its worst. */
export function compareWeights(
  evidence: Evidence,
  lists: readonly ListComparison[],
  late: readonly LateReview[],
  tolerances: Tolerances,
): { summary: WeightSummary | null; differences: Difference[] } {
  const gaps = lists.flatMap(weightGaps);
  const sizes = gaps.map(({ gap }) => gap.abs());
  const [middle, most] = [median(sizes), largest(sizes)];
  const beyond = gaps.filter(({ gap }) => gap.abs().toDecimalPlaces(12).gt(tolerances.weight));
  return {
    summary: middle &&
      most && {
        compared: gaps.length,
        medianAbsoluteError: fixed(middle),
        largestAbsoluteError: fixed(most),
      },
    differences: [...groupBy(beyond, ({ series }) => series)].map(([series, own]) => {
      const worst = own.reduce((a, b) => (b.gap.abs().gt(a.gap.abs()) ? b : a));
      const [finding] = evidence.findings(
        worst.date,
        worst.date,
        (one) => !one.index && one.series === series,
      );
      const cause = causeOfWeight(evidence, late, worst) + (finding ? `. ${inEnglish(finding)}` : '');
      return {
        kind: 'weight',
        subject: series,
        from: own[0]?.date ?? worst.date,
        to: own.at(-1)?.date ?? worst.date,
        size: fixed(worst.gap),
        beyondTolerance: true,
        cause: `${own.length > 1 ? `on ${worst.date}, ` : ''}${cause}`,
      };
    }),
  };
}
