// What the report says about one index, gathered once for both languages.
import { performance, type Performance } from '../analysis/backtest.js';
import { doubtsOfLevels, doubtsOfReview, ranked, type Ranked } from '../ledger/doubts.js';
import { latestTables } from '../ledger/market-data.js';
import type { Published, Versioned } from '../ledger/published.js';
import { builtInRulebooks, whatIfRulebook } from '../ledger/rulebooks.js';
import { unique } from '../methodology/collections.js';
import { present } from '../methodology/decimal.js';
import { ExchangeRates } from '../methodology/market/exchange-rates.js';
import type { Alert, Level, MemberChange, Snapshot, Watchlist } from '../methodology/results.js';
import type { Rulebook } from '../methodology/rules/rulebook.js';
import type { Ledger } from '../store/results.js';
import { sizeAndLiquidity, type SizeAndLiquidity } from './size-liquidity.js';

export interface Factsheet {
  id: string;
  rulebook: Rulebook;
  whatIf: boolean;
  levels: Level[];
  levelsLedger?: Ledger;
  performance?: Performance;
  /** The latest review, and the latest that chose members. */
  review?: Versioned<Snapshot>;
  reconstitution?: Versioned<Snapshot>;
  /** The members and their weights at the last close, largest first; without levels, those of the review. */
  basket: { series: string; weight: number }[];
  /** Since that reconstitution took effect. */
  changes: MemberChange[];
  alerts: Alert[];
  /** The findings that move its levels or its latest review, largest first, and the doubts that have no size. */
  doubts: Ranked[];
  caveats: string[];
  plot?: SizeAndLiquidity;
  watchlist?: Watchlist;
}

function factsheetOf(published: Published, rulebook: Rulebook, rates: ExchangeRates): Factsheet {
  const { id } = rulebook;
  const levelsLedger = published.ledger(id, 'levels');
  const periods = levelsLedger ? published.periods(id) : [];
  const levels = published.levelsOf(id, periods, 'MXN');
  const reviews: Versioned<Snapshot>[] = [];
  for (const { name } of published.entries(id, 'reviews').toReversed()) {
    if (reviews.at(-1)?.kind !== 'reconstitution') reviews.push(published.review(id, name));
  }
  const reconstitution = reviews.find(({ kind }) => kind === 'reconstitution');
  const last = published.findReview(id);
  const recent = periods.filter(({ name }) => !reconstitution || name >= reconstitution.review);
  const held =
    periods.at(-1)?.carry?.weights ??
    reviews[0]?.members.map(({ series, weight }) => [series, weight] as const);
  const basket = (held ?? []).map(([series, weight]) => ({ series, weight: Number(weight) }));
  return {
    id,
    basket: basket.sort((a, b) => b.weight - a.weight),
    rulebook,
    whatIf: !builtInRulebooks().has(id),
    levels,
    levelsLedger,
    performance: performance(levels),
    review: reviews[0],
    reconstitution,
    changes: recent.flatMap(({ changes }) => changes),
    alerts: recent.flatMap(({ alerts }) => alerts),
    doubts: ranked([
      ...doubtsOfLevels(published, id, { currency: 'MXN' }),
      ...(last ? doubtsOfReview(published, id, last) : []),
    ]),
    caveats: unique(
      [...(levelsLedger?.entries ?? []), ...present([last])].flatMap(({ caveats = [] }) => caveats),
    ),
    plot: reconstitution && sizeAndLiquidity(published, id, reconstitution, rates),
    watchlist: published.entries(id, 'watchlists').length > 0 ? published.watchlist(id) : undefined,
  };
}

/** The built-in indices with results, in their usual order, then the what-ifs. */
export async function factsheets(
  published: Published,
): Promise<{ sheets: Factsheet[]; names: Map<string, string> }> {
  const ids = published
    .indices()
    .filter((id) => published.ledger(id, 'levels') ?? published.ledger(id, 'reviews'));
  const stored = present(
    ids.map((id) => (published.ledger(id, 'levels') ?? published.ledger(id, 'reviews'))?.rules),
  );
  const rulebooks = [
    ...[...builtInRulebooks().values()].filter(({ id }) => ids.includes(id)),
    ...stored.map((rules) => whatIfRulebook(published.store, rules)),
  ];
  const { fx, securities } = await latestTables(published.store, 'fx', 'securities');
  const rates = new ExchangeRates(fx);
  return {
    sheets: rulebooks.map((rulebook) => factsheetOf(published, rulebook, rates)),
    names: new Map(securities.map(({ series, name }) => [series, name ?? ''])),
  };
}
