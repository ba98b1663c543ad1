// Puts the published levels before the official ones, and reports what those say.
import { groupBy } from '../../methodology/collections.js';
import { dec, fixed } from '../../methodology/decimal.js';
import { CURRENCIES, type Currency, type InputRows } from '../../methodology/inputs.js';
import type { Span } from '../../methodology/market/read-log.js';
import type { Level } from '../../methodology/results.js';
import { correctionsOf } from '../../methodology/witness/corrections.js';
import { diagnose } from '../../methodology/witness/diagnose.js';
import { agrees, leftIn, witnessesOf } from '../../methodology/witness/gaps.js';
import { stretchesOf, stretchWithoutBasket } from '../../methodology/witness/rows.js';
import { statementOf } from '../../methodology/witness/statement.js';
import type { Cause, Testimony } from '../../methodology/witness/terms.js';
import { inEnglish } from '../../notices/words.js';
import type { Evidence } from './evidence.js';
import type { DiagnosedCause, DiagnosedGap, GapSummary } from './terms.js';

const fraction = (value: number): string => fixed(dec(value));

/** Dollar levels also hold the official exchange rate, so they testify only where there are none in pesos. */
export function testimonyOf(
  evidence: Evidence,
  official: readonly InputRows['official_levels'][],
  levels: Record<Currency, Level[]>,
  { from, to }: Span,
): Testimony {
  const [witnesses = []] = CURRENCIES.map((currency) =>
    witnessesOf(
      levels[currency],
      official.filter((row) => row.currency === currency),
    ),
  ).filter(({ length }) => length > 0);
  const periods = evidence.basketDays();
  const stretches =
    periods.length > 0
      ? stretchesOf(evidence.context, periods)
      : [stretchWithoutBasket(levels.MXN.map(({ date }) => date))];
  // The days around the span are evidence too, up to the reviews on either side.
  const { checks, diagnoses } = diagnose(
    witnesses,
    stretches.filter((stretch) => stretch.to >= from && stretch.from < to),
  );
  return {
    checks: checks.filter(({ date }) => date >= from && date <= to),
    diagnoses: diagnoses.filter((one) => one.to >= from && one.from <= to),
  };
}

const describe = ({ series, from, to, kind, value, notice }: Cause): DiagnosedCause => ({
  series,
  from,
  to,
  kind,
  value: value === null ? null : dec(value).toDecimalPlaces(8).toFixed(),
  message: inEnglish(notice),
});

export function describeDiagnoses(evidence: Evidence, { diagnoses }: Testimony): DiagnosedGap[] {
  const baskets = diagnoses.length > 0 ? evidence.basketDays().map(({ basket }) => basket) : [];
  return diagnoses.map((one) => ({
    ...describe({ ...one, notice: statementOf(one) }),
    effect: fraction(one.effect),
    explained: fraction(one.explained),
    left: fraction(one.left),
    certain: one.certain,
    alternatives: one.alternatives.map(describe),
    corrections: correctionsOf(evidence.context, baskets, one),
  }));
}

export const summariseGaps = ({ checks }: Testimony): GapSummary[] =>
  [...groupBy(checks, ({ variant }) => variant)].map(([variant, own]) => ({
    variant,
    checked: own.length,
    agreeing: own.filter(agrees).length,
    gap: fraction(leftIn(own.map((check) => ({ ...check, left: check.gap })))),
    left: fraction(leftIn(own)),
  }));
