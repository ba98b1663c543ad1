export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) cached(groups, keyOf(item), () => []).push(item);
  return groups;
}

/** The value under `key`, made on first use. */
export function cached<K, V>(cache: Map<K, V>, key: K, make: () => NoInfer<V>): V {
  let value = cache.get(key);
  if (value === undefined && !cache.has(key)) cache.set(key, (value = make()));
  return value as V;
}

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

/** Series codes for a message, which stays short however large the market. */
export const listSeries = (series: readonly string[], most = 12): string =>
  series.slice(0, most).join(', ') + (series.length > most ? ` and ${series.length - most} more` : '');
