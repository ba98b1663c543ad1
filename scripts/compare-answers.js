const isNumber = (value) => /^-?\d+(\.\d+)?$/.test(String(value));
const keyOf = (item) => item?.series ?? item?.date ?? item;

/**
 * Where an answer departs from the expected one. Extra fields and order are free; lists must hold the same
 * series or dates; numbers agree to 1e-8 relative or 1e-9 absolute.
 */
export function differences(expected, actual, path = '') {
  if (Array.isArray(expected) && Array.isArray(actual)) {
    const found = new Map(actual.map((item) => [keyOf(item), item]));
    const wanted = new Set(expected.map(keyOf));
    return [
      ...actual
        .filter((item) => !wanted.has(keyOf(item)))
        .map((item) => `${path}: unexpected ${keyOf(item)}`),
      ...(found.size < actual.length ? [`${path}: repeated items`] : []),
      ...expected.flatMap((item) => differences(item, found.get(keyOf(item)), `${path}[${keyOf(item)}]`)),
    ];
  }
  if (expected && actual && typeof expected === 'object') {
    return Object.entries(expected).flatMap(([key, value]) =>
      differences(value, actual[key], `${path}.${key}`),
    );
  }
  const close =
    isNumber(expected) &&
    isNumber(actual) &&
    Math.abs(expected - actual) <= Math.max(1e-9, 1e-8 * Math.abs(expected));
  return close || expected === actual
    ? []
    : [`${path}: expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual)}`];
}
