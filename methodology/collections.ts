export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The value under `key`, made on first use. */
export function cached<K, V>(
  cache: Pick<Map<K, V>, 'get' | 'has'> & { set(key: K, value: V): unknown },
  key: K,
  make: () => NoInfer<V>,
): V {
  let value = cache.get(key);
  if (value === undefined && !cache.has(key)) cache.set(key, (value = make()));
  return value as V;
}

export const unique = <T>(items: Iterable<T>): T[] => [...new Set(items)];

/** Series codes for a message, which stays short however large the market. */
export const listSeries = (series: readonly string[], most = 12): string =>
  series.slice(0, most).join(', ') + (series.length > most ? ` and ${series.length - most} more` : '');
