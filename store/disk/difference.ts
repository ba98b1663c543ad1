// A JSON value as its difference from another, so that a manifest need not repeat all that stays the same.

export type Difference =
  /** Nothing is kept. */
  | { is: unknown }
  /** A list that starts with so many of the old items. */
  | { keep: number; add: unknown[] }
  /** An object with these fields, in this order. A null one is as before. */
  | { fields: Record<string, Difference | null> };

type Fields = Record<string, unknown>;

const hasFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const same = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

export function differenceOf(old: unknown, value: unknown): Difference {
  if (Array.isArray(old) && Array.isArray(value)) {
    let keep = 0;
    while (keep < Math.min(old.length, value.length) && same(old[keep], value[keep])) keep++;
    return { keep, add: value.slice(keep) };
  }
  if (!hasFields(old) || !hasFields(value)) return { is: value };
  const fields = Object.entries(value).map(
    ([name, field]) => [name, same(old[name], field) ? null : differenceOf(old[name], field)] as const,
  );
  return { fields: Object.fromEntries(fields) };
}

export function withDifference(old: unknown, difference: Difference | null): unknown {
  if (difference === null) return old;
  if ('is' in difference) return difference.is;
  if ('keep' in difference) return [...(old as unknown[]).slice(0, difference.keep), ...difference.add];
  return Object.fromEntries(
    Object.entries(difference.fields).map(([name, field]) => [
      name,
      withDifference((old as Fields)[name], field),
    ]),
  );
}
