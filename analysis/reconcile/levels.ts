// Our levels and daily returns against one official series.
import { listDays, type Day } from '../../methodology/dates.js';
import { dec, fixed, fixedOrNull, ONE, sum, type Decimal } from '../../methodology/decimal.js';
import type { Currency, InputRows, Variant } from '../../methodology/inputs.js';
import type { Span } from '../../methodology/market/read-log.js';
import type { Level } from '../../methodology/results.js';
import type { Diagnosis } from '../../methodology/witness/terms.js';
import { inEnglish } from '../../notices/words.js';
import * as units from '../units.js';
import { largest, median, type Evidence } from './evidence.js';
import type { LateReview, ListComparison } from './members.js';
import type { Difference, LevelSummary, Tolerances } from './terms.js';

export interface LevelSetting {
  evidence: Evidence;
  lists: readonly ListComparison[];
  late: readonly LateReview[];
  diagnoses: readonly Diagnosis[];
  span: Span;
  tolerances: Tolerances;
}

interface ReturnError {
  eve: Day;
  date: Day;
  error: Decimal;
}

function causeOfReturn({ lists, late, diagnoses }: LevelSetting, { eve, date }: ReturnError): string {
  // A bad close also spoils the return after it.
  const found = diagnoses.filter(
    ({ kind, from, to }) => from <= date && (to > eve || (to === eve && /close|level/.test(kind))),
  );
  if (found.length > 0) return found.map(({ notice }) => inEnglish(notice)).join(' ');
  const lagging = late.find((one) => date > one.effectiveDate && date <= one.caughtUp);
  if (lagging)
    return `the official index may still have held its basket from before the ${lagging.review} review`;
  const list = lists.findLast((one) => one.date <= date) ?? lists[0];
  if (!list || list.missing.length + list.extra.length === 0) return 'no diagnosis fits';
  const weight = sum([
    ...list.missing.map((one) => list.official.get(one)),
    ...list.extra.map((one) => list.ours.get(one)),
  ]);
  const size = weight.gt(0) ? `, with ${units.percent(weight.toFixed())} of weight` : '';
  return `${list.missing.length + list.extra.length} member(s) differ on ${list.date}${size}`;
}

/** Days that only one side has. Gaps in the official series are the user's choice, and fail nothing. */
function calendarDifferences(
  { evidence, span }: LevelSetting,
  subject: string,
  official: readonly Day[],
  ours: readonly Level[],
): Difference[] {
  const calculated = new Set(ours.map(({ date }) => date));
  const lacking = official.filter((date) => date >= span.from && date <= span.to && !calculated.has(date));
  return [true, false].flatMap((open) => {
    const days = lacking.filter((date) => evidence.market.calendar.isBusinessDay(date) === open);
    const [from, to] = [days[0], days.at(-1)];
    const why = open
      ? 'for which prices or rates are not loaded'
      : 'which our calendar has as closed; if the exchange opened, say so in holidays';
    const cause = `an official level but none of ours on ${listDays(days, 3)}, ${why}`;
    return from && to
      ? { kind: 'calendar', subject, from, to, size: null, beyondTolerance: true, cause }
      : [];
  });
}

export function compareOfficialLevels(
  setting: LevelSetting,
  series: { variant: Variant; currency: Currency },
  rows: readonly InputRows['official_levels'][],
  levels: readonly Level[],
): { summary: LevelSummary; differences: Difference[] } | undefined {
  const { span, tolerances } = setting;
  const official = new Map(rows.map(({ date, level }) => [date, dec(level)]));
  const pairs = levels.flatMap(({ date, [series.variant]: level }) => {
    const theirs = official.get(date);
    return level && theirs?.gt(0) && dec(level).gt(0) ? [{ date, ours: dec(level), theirs }] : [];
  });
  const inSpan = ({ date }: { date: Day }): boolean => date >= span.from && date <= span.to;
  const [start] = pairs;
  const rebased = start?.date !== levels[0]?.date;
  const scale = start && rebased ? start.theirs.div(start.ours) : ONE;
  const gapOf = ({ ours, theirs }: (typeof pairs)[number]): Decimal => ours.times(scale).div(theirs).minus(1);
  const gaps = pairs.filter(inSpan).map((pair) => ({ date: pair.date, gap: gapOf(pair) }));
  const last = gaps.at(-1);
  if (!start || !last) return undefined;

  const errors = pairs.flatMap(({ date, ours, theirs }, i): ReturnError[] => {
    const eve = pairs[i - 1];
    return eve ? [{ eve: eve.date, date, error: ours.div(eve.ours).minus(theirs.div(eve.theirs)) }] : [];
  });
  const exceeds = (value: Decimal, limit: string): boolean => value.abs().toDecimalPlaces(12).gt(limit);
  const subject = `${series.variant} ${series.currency}`;
  const differences = calendarDifferences(setting, subject, [...official.keys()], levels);
  for (const day of errors) {
    if (!inSpan(day) || !exceeds(day.error, tolerances.return)) continue;
    const cause = causeOfReturn(setting, day);
    differences.push({
      kind: 'return',
      subject,
      from: day.date,
      to: day.date,
      size: fixed(day.error),
      beyondTolerance: true,
      cause,
    });
  }
  const wide = gaps.filter(({ gap }) => exceeds(gap, tolerances.level));
  if (wide[0]) {
    const worst = wide.reduce((a, b) => (b.gap.abs().gt(a.gap.abs()) ? b : a));
    differences.push({
      kind: 'level',
      subject,
      from: wide[0].date,
      to: wide.at(-1)?.date ?? worst.date,
      size: fixed(worst.gap),
      beyondTolerance: true,
      cause: exceeds(gapOf(start), tolerances.level)
        ? `it starts at ${units.level(start.ours.toFixed())}, not the official ${units.level(start.theirs.toFixed())}: replay now that the official level is loaded`
        : `return differences add up; widest on ${worst.date}`,
    });
  }
  const sizes = errors.filter(inSpan).map(({ error }) => error.abs());
  return {
    differences,
    summary: {
      ...series,
      days: gaps.length,
      medianAbsoluteReturnError: fixedOrNull(median(sizes)),
      largestAbsoluteReturnError: fixedOrNull(largest(sizes)),
      finalGap: fixed(last.gap),
      rebased,
    },
  };
}
