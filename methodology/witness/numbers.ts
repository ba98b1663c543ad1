/** An item of a column of figures, which is zero beyond its ends. */
export const at = (values: readonly number[], i: number): number => values[i] ?? 0;

/** The same for typed arrays. One function for both kinds would be slow for each. */
export const cell = (values: Float64Array, i: number): number => values[i] ?? 0;

export const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

export const middle = (values: readonly number[]): number =>
  at(
    values.toSorted((a, b) => a - b),
    values.length >> 1,
  );

/** Both ends included. */
export const range = (first: number, last: number): number[] =>
  Array.from({ length: Math.max(0, last - first + 1) }, (_, i) => first + i);

export const cheapest = <T extends { cost: number }>(items: readonly T[], count: number): T[] =>
  items
    .filter(({ cost }) => Number.isFinite(cost))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, count);

/** Rounding errs by at most this many standard errors. */
export const REACH = 2.6;

/** Whether an estimate could be that value. */
export const isNear = (estimate: number, value: number, error: number): boolean =>
  Math.abs(estimate - value) <= 4 * error + 1e-9;

/** The number with the fewest decimals that an estimate could be. */
export function roundest(estimate: number, error: number): number {
  const reach = Math.min(REACH * error, Math.abs(estimate) / 10);
  const rounded = range(0, 8).map((decimals) => Number(estimate.toFixed(decimals)));
  return rounded.find((value) => Math.abs(value - estimate) <= reach) ?? at(rounded, 8);
}

/** Solves normal equations in place, by sweeping. An unknown that the others already account for is left at zero. */
export function solveNormal(
  matrix: Float64Array[],
  right: Float64Array,
): { steps: number[]; variances: number[] } {
  const size = right.length;
  const scales = matrix.map((row, k) => cell(row, k));
  const swept = matrix.map((row, k) => {
    const pivot = cell(row, k);
    if (!(pivot > at(scales, k) * 1e-11)) return false;
    row[k] = 1;
    for (let j = 0; j < size; j++) row[j] = cell(row, j) / pivot;
    right[k] = cell(right, k) / pivot;
    matrix.forEach((other, i) => {
      const factor = cell(other, k);
      if (i === k || factor === 0) return;
      other[k] = 0;
      for (let j = 0; j < size; j++) other[j] = cell(other, j) - factor * cell(row, j);
      right[i] = cell(right, i) - factor * cell(right, k);
    });
    return true;
  });
  return {
    steps: swept.map((solved, k) => (solved ? cell(right, k) : 0)),
    variances: matrix.map((row, k) => (swept[k] ? cell(row, k) : Infinity)),
  };
}
