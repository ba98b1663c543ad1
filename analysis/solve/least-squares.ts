// Least squares in doubles, on columns whose values are near 1.
import { Matrix, QrDecomposition } from 'ml-matrix';

export type Vector = readonly number[];

/** Too small to move a fit. With it, columns that repeat each other give a vast spread and no division by zero. */
const RIDGE = 1e-10;
/** A slope below this is the arithmetic's own rounding. */
const FLAT = 1e-14;

export const at = (vector: Vector, i: number): number => vector[i] ?? 0;

export function dot(a: Vector, b: Vector): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i] as number) * (b[i] as number);
  return total;
}

export const squared = (vector: Vector): number => dot(vector, vector);

/** The target less so much of each column. */
export function less(target: Vector, columns: readonly Vector[], amounts: Vector): number[] {
  const rest = [...target];
  columns.forEach((column, j) => {
    const amount = at(amounts, j);
    for (let i = 0; i < rest.length; i++) rest[i] = (rest[i] as number) - amount * (column[i] as number);
  });
  return rest;
}

const decompose = (columns: readonly Vector[]): QrDecomposition =>
  new QrDecomposition(
    new Matrix(
      columns.map((column, j) => [...column, ...columns.map((_, k) => (j === k ? RIDGE : 0))]),
    ).transpose(),
  );

export const leastSquares = (columns: readonly Vector[], target: Vector): number[] =>
  decompose(columns)
    .solve(Matrix.columnVector([...target, ...columns.map(() => 0)]))
    .getColumn(0);

/** All that some columns can add up to, for fitting many targets. */
export class Span {
  private readonly inverse: Vector[];

  constructor(private readonly columns: readonly Vector[]) {
    const rows = (columns[0]?.length ?? 0) + columns.length;
    this.inverse = rows > 0 ? decompose(columns).solve(Matrix.eye(rows)).to2DArray() : [];
  }

  /** How much of each column comes nearest to the target. */
  amounts(target: Vector): number[] {
    return this.inverse.map((row) => dot(target, row));
  }

  /** What those amounts leave of it. */
  rest(target: Vector): number[] {
    return less(target, this.columns, this.amounts(target));
  }

  /** Each amount's standard error, if the target's values have independent errors of 1. */
  spreads(): number[] {
    return this.inverse.map((row) => Math.sqrt(squared(row)));
  }
}

/** The amounts nearest the target of which none is negative, but for the first `free`. Lawson and Hanson's method. */
export function nonNegative(columns: readonly Vector[], target: Vector, free = 0): number[] {
  const inUse = new Set(Array(free).keys());
  const fitInUse = (): number[] => {
    const used = [...inUse];
    const fitted =
      used.length > 0
        ? leastSquares(
            used.map((j) => columns[j] ?? []),
            target,
          )
        : [];
    return columns.map((_, j) => at(fitted, used.indexOf(j)));
  };
  let amounts = fitInUse();
  for (let round = 0; round < 5 * columns.length; round++) {
    const rest = less(target, columns, amounts);
    const slopes = columns.map((column, j) => (inUse.has(j) ? 0 : dot(column, rest)));
    const steepest = slopes.indexOf(Math.max(...slopes));
    if (at(slopes, steepest) <= FLAT) break;
    inUse.add(steepest);
    let wanted = fitInUse();
    if (at(wanted, steepest) <= 0) break;
    // Go toward the wanted amounts until one reaches zero, and drop that column.
    for (;;) {
      const reach = wanted.map((to, j) => (j >= free && to < 0 ? at(amounts, j) / (at(amounts, j) - to) : 1));
      const part = Math.min(...reach);
      if (part >= 1) break;
      amounts = amounts.map((from, j) => from + part * (at(wanted, j) - from));
      inUse.delete(reach.indexOf(part));
      wanted = fitInUse();
    }
    amounts = wanted;
  }
  return amounts;
}
