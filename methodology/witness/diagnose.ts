// Says which inputs are wrong, from the gaps between our levels and the official ones. docs/witness.md has the method.
import { compareText, type Day } from '../dates.js';
import { countNotice } from './causes.js';
import { agrees, allAgree, checkLevels } from './gaps.js';
import { isNear } from './numbers.js';
import { diagnoseStretch } from './stretch.js';
import type { DayCheck, Diagnosis, Stretch, Testimony, Witness } from './terms.js';

/** Whether the gap of a day is undone by the next; undefined if either is not checked. */
function isUndone(checks: readonly DayCheck[], day: Day): boolean | undefined {
  const before = checks.find(({ date }) => date === day);
  const after = checks.find(({ since, variant }) => since === day && variant === before?.variant);
  return before && after && !agrees(before) && Math.abs(before.gap + after.gap) < Math.abs(before.gap) / 2;
}

/** A fault that lasts through a review is found again after it, and is still one fault. */
function continues(earlier: Diagnosis, later: Diagnosis): boolean {
  if (earlier.series === null || earlier.series !== later.series) return false;
  const [before, after] = [earlier.factor, later.factor];
  if (before === undefined || after === undefined)
    return earlier.kind === later.kind && /member/.test(later.kind);
  const error = Math.hypot(earlier.error, later.error);
  return (
    !later.events &&
    (isNear(before, after, error) || Math.abs(after / before - 1) < Math.abs(before - 1) / 100)
  );
}

function joined(earlier: Diagnosis, later: Diagnosis): Diagnosis {
  const { series, from, kind } = earlier;
  const { value, error } = later;
  const isSharper = kind === 'count' && later.kind === kind && series && value && error < earlier.error;
  const isSurer = later.certain && !earlier.certain && !earlier.events;
  return {
    ...earlier,
    ...(isSharper && { value, factor: value, error, notice: countNotice(kind, series, from, value) }),
    ...(isSurer && { certain: true, alternatives: [] }),
    to: later.to,
    ends: later.ends,
    effect: Math.abs(later.effect) > Math.abs(earlier.effect) ? later.effect : earlier.effect,
    explained: earlier.explained + later.explained,
    left: earlier.left + later.left,
    lists: earlier.lists || later.lists ? [...(earlier.lists ?? []), ...(later.lists ?? [])] : undefined,
  };
}

/**
 * Checks every official level, and diagnoses each stretch that has a gap. The others' rows are never asked for.
 * The witnesses are in one currency, and the stretches in order.
 */
export function diagnose(witnesses: readonly Witness[], stretches: readonly Stretch[]): Testimony {
  const checks = witnesses.flatMap(checkLevels);
  const left = new Map<string, number>();
  const diagnoses: Diagnosis[] = [];
  const cappedAround = (i: number): string[] => [i - 1, i].flatMap((one) => stretches[one]?.capped ?? []);
  for (const [i, stretch] of stretches.entries()) {
    const { from, to } = stretch;
    // A return across a review is checked, but belongs to no one basket.
    const own = checks.filter(({ since, date }) => since >= from && date <= to);
    const lasting = diagnoses.filter((one) => one.to === from && !one.closes && one.series !== null);
    for (const one of lasting) one.ends = own.length > 0 && !stretch.capped.includes(one.series ?? '');
    if (allAgree(own)) continue;
    const hints = {
      lasting: new Map(lasting.map(({ series, factor }) => [series ?? '', factor])),
      undoes:
        isUndone(checks, from) === true && diagnoses.some((one) => one.to === from && /close/.test(one.kind)),
      undone: isUndone(checks, to),
      capped: { late: cappedAround(i), early: cappedAround(i + 1) },
      moved: diagnoses.some(({ moved }) => moved?.review === stretch.review),
    };
    const found = diagnoseStretch(stretch, own, hints, stretches[i + 1]);
    for (const check of found.checks) left.set(check.variant + check.date, check.left);
    const opening = stretch.rows().days[0];
    for (const one of found.diagnoses) {
      const later = { ...one, ends: own.some(({ date }) => date > one.to) };
      const earlier = later.from === opening ? lasting.find((other) => continues(other, later)) : undefined;
      if (earlier) diagnoses[diagnoses.indexOf(earlier)] = joined(earlier, later);
      else diagnoses.push(later);
    }
  }
  return {
    checks: checks.map((check) => ({ ...check, left: left.get(check.variant + check.date) ?? check.gap })),
    diagnoses: diagnoses.sort((a, b) => compareText(a.from, b.from) || b.explained - a.explained),
  };
}
