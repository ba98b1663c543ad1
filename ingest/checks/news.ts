// What a load says of the findings that it brings.
import { groupBy } from '../../methodology/collections.js';
import type { Finding } from '../../methodology/findings.js';
import { inEnglish } from '../../notices/words.js';

const MOST_NEWS = 15;

/** No index is known yet, so findings go by how wrong they are: the market's first, and stale closes last. */
export function describeNews(news: readonly Finding[]): string[] {
  const sizeOf = ({ spoils, series, factor, dates }: Finding): number => {
    if (!series || spoils === 'unpriced' || spoils === 'gone') return 100;
    if (factor !== undefined) return Math.abs(Math.log(Math.max(factor, 1e-9)));
    return (spoils === 'stale' ? 1e-5 : 1e-2) * dates.length;
  };
  const ordered = news.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  // Each kind is named before any is repeated, so that one cannot crowd out the others.
  const kinds = [...groupBy(ordered, ({ code }) => code).values()];
  const turnOf = new Map(kinds.flatMap((kind) => kind.map((finding, turn) => [finding, turn] as const)));
  const chosen = new Set(
    ordered.toSorted((a, b) => (turnOf.get(a) ?? 0) - (turnOf.get(b) ?? 0)).slice(0, MOST_NEWS),
  );
  const rest = [
    ...groupBy(
      ordered.filter((one) => !chosen.has(one)),
      ({ code }) => code,
    ),
  ].map(([code, same]) => `${same.length} ${code}`);
  return [
    ...ordered.filter((one) => chosen.has(one)).map(inEnglish),
    ...(rest.length > 0 ? [`And more findings (${rest.join(', ')}): "bmv findings --all" lists them.`] : []),
  ];
}
