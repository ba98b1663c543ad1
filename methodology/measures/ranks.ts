import type { Decimal } from '../decimal.js';

type Value = Decimal | null | undefined;

/** Orders the better value first; an unknown one comes last. */
export function compareValues(a: Value, b: Value, ascending = false): number {
  if (!a || !b) return Number(!a) - Number(!b);
  return ascending ? a.cmp(b) : b.cmp(a);
}

/** 1 for the best; equal values share the better rank. */
export function ranksOf<Key>(
  keys: readonly Key[],
  valueOf: (key: Key) => Value,
  ascending = false,
): Map<Key, number> {
  const sorted = keys
    .map((key) => ({ key, value: valueOf(key) }))
    .sort((a, b) => compareValues(a.value, b.value, ascending));
  const ranks = new Map<Key, number>();
  let rank = 0;
  sorted.forEach(({ key, value }, i) => {
    if (i === 0 || compareValues(value, sorted[i - 1]?.value) !== 0) rank = i + 1;
    ranks.set(key, rank);
  });
  return ranks;
}
