// What the report says about one index, gathered once for both languages.
import { performance, type Performance } from '../analysis/backtest.js';
import { rulebookOf } from '../analysis/diff/causes.js';
import { withForecasts } from '../analysis/forecast/forecast.js';
import type { Forecast } from '../analysis/forecast/terms.js';
import { explainPeriod } from '../analysis/fund/period.js';
import type { PeriodExplanation } from '../analysis/fund/terms.js';
import { latestTables } from '../ledger/inputs/market-data.js';
import { builtInRulebooks } from '../ledger/inputs/rulebooks.js';

import { checkedLevels } from '../ledger/reading/checks.js';
import {
  byFinding,
  effectsOnLevels,
  effectsOnReview,
  type FindingEffects,
} from '../ledger/reading/effects.js';
import type { Figure } from '../ledger/reading/figures.js';
import { Inspection } from '../ledger/reading/inspection.js';
import { noticesIn } from '../ledger/reading/notices.js';
import type { Published, Versioned } from '../ledger/reading/published.js';
import { unique } from '../methodology/collections.js';
import { type Day, yearOf } from '../methodology/dates.js';
import { present } from '../methodology/decimal.js';
import { Refusal } from '../methodology/errors.js';
import type { InputTables, Security } from '../methodology/inputs.js';
import { ExchangeRates } from '../methodology/market/exchange-rates.js';
import { followedBy, followerOf } from '../methodology/official/rulebooks.js';
import { reasonOf } from '../methodology/refusal.js';
import type { DayWarning, Level, MemberChange, Snapshot, Watchlist } from '../methodology/results.js';
import type { Rulebook } from '../methodology/rules/rulebook.js';
import type { Notice } from '../notices/notice.js';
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
  warnings: DayWarning[];
  /** The findings that move its levels or its latest review, largest first, and the notices that have no size. */
  findings: FindingEffects[];
  notices: Notice[];
  /** Why it is held or stale. */
  behind: Notice[];
  plot?: SizeAndLiquidity;
  watchlist?: Watchlist;
  /** The official price levels in pesos. */
  official: Map<Day, number>;
  /** The members that each review added and removed, newest first, without the index's first. */
  history: Pick<Snapshot, 'review' | 'effectiveDate' | 'added' | 'removed'>[];
  /** Or why there is none. */
  forecast?: Forecast | Notice;
  /** The contributions in the year of its last level, or why they cannot be given. */
  year?: PeriodExplanation | Notice;
}

function reasonOrThrow(error: unknown): Notice {
  if (error instanceof Refusal) return reasonOf(error);
  throw error;
}

async function factsheetOf(
  published: Published,
  inspection: Inspection,
  rulebook: Rulebook,
  rates: ExchangeRates,
  officialLevels: InputTables['official_levels'],
): Promise<Factsheet> {
  const { id } = rulebook;
  const levelsLedger = published.ledger(id, 'levels');
  const periods = levelsLedger?.entries.length ? published.periods(id) : [];
  const levels = periods.flatMap((period) => checkedLevels(period, 'MXN'));
  const reviews = published
    .entries(id, 'reviews')
    .toReversed()
    .map(({ name }) => published.review(id, name));
  const reconstitution = reviews.find(({ kind }) => kind === 'reconstitution');
  const last = published.findReview(id);
  const recent = periods.filter(({ name }) => !reconstitution || name >= reconstitution.review);
  const held =
    periods.at(-1)?.carry?.weights ??
    reviews[0]?.members.map(({ series, weight }) => [series, weight] as const);
  const basket = (held ?? []).map(([series, weight]) => ({ series, weight: Number(weight) }));
  const figures: Figure[] = [
    ...(levelsLedger ? [{ kind: 'levels', name: id, days: { currency: 'MXN' } } as const] : []),
    ...(last ? [{ kind: 'reviews', name: id, entry: last } as const] : []),
  ];
  await inspection.prepare(figures);
  const lastDay = rulebook.formula || levels.length < 2 ? undefined : levels.at(-1)?.date;
  const from = lastDay && `${yearOf(lastDay) - 1}-12-31`;
  return {
    year: from
      ? await explainPeriod(published.at(published.asOf), id, { from }).catch(reasonOrThrow)
      : undefined,
    id,
    behind: inspection.heldOrStale(figures),
    basket: basket.sort((a, b) => b.weight - a.weight),
    rulebook,
    whatIf: !builtInRulebooks().has(followedBy(id)),
    official: new Map(
      officialLevels
        .filter(
          ({ index, variant, currency }) =>
            index === followedBy(id) && variant === 'pr' && currency === 'MXN',
        )
        .map(({ date, level }) => [date, Number(level)]),
    ),
    history: reviews
      .slice(0, -1)
      .map(({ review, effectiveDate, added, removed }) => ({ review, effectiveDate, added, removed })),
    levels,
    levelsLedger,
    performance: performance(levels),
    review: reviews[0],
    reconstitution,
    changes: recent.flatMap(({ changes }) => changes),
    warnings: recent.flatMap(({ alerts }) => alerts),
    findings: byFinding([
      ...effectsOnLevels(published, id, { currency: 'MXN' }),
      ...(last ? effectsOnReview(published, id, last) : []),
    ]),
    notices: noticesIn([...(levelsLedger?.entries ?? []), ...present([last])]),
    plot: reconstitution && sizeAndLiquidity(published, id, reconstitution, rates),
    watchlist: published.entries(id, 'watchlists').length > 0 ? published.watchlist(id) : undefined,
  };
}

/** An index whose inputs do not allow a forecast says why in its place. */
async function addForecasts(published: Published, sheets: readonly Factsheet[]): Promise<void> {
  if (sheets.length === 0) return;
  const estimateBursatilidad = sheets.some(({ id }) => published.ledger(id, 'reviews')?.estimateBursatilidad);
  await withForecasts(published, { estimateBursatilidad }, async (forecastOf) => {
    for (const sheet of sheets) {
      sheet.forecast = await forecastOf(followedBy(sheet.id)).catch(reasonOrThrow);
    }
  });
}

/** The built-in indices with results, in their usual order, then the what-ifs. */
export async function factsheets(
  published: Published,
): Promise<{ sheets: Factsheet[]; securities: Map<string, Security> }> {
  const order = [...builtInRulebooks().keys()].flatMap((id) => [id, followerOf(id)]);
  const ids = published.indices();
  const rulebooks = unique([...order.filter((id) => ids.includes(id)), ...ids]).flatMap((id) => {
    const ledger = [published.ledger(id, 'levels'), published.ledger(id, 'reviews')].find(
      (one) => one?.entries.length,
    );
    return ledger ? rulebookOf(published, id, ledger) : [];
  });
  const { fx, securities, official_levels } = await latestTables(
    published.store,
    'fx',
    'securities',
    'official_levels',
  );
  const rates = new ExchangeRates(fx);
  const inspection = new Inspection(published);
  const sheets: Factsheet[] = [];
  for (const rulebook of rulebooks)
    sheets.push(await factsheetOf(published, inspection, rulebook, rates, official_levels));
  await addForecasts(
    published,
    sheets.filter(({ review, whatIf }) => review && !whatIf),
  );
  return { sheets, securities: new Map(securities.map((security) => [security.series, security])) };
}
