// The next review, on the data up to a day. It is the review's own code on a market that stands still from then on.
import { noticesOfEffects, judge } from '../../ledger/reading/effects.js';
import type { Published } from '../../ledger/reading/published.js';
import { isLoaded, inputsOf } from '../../ledger/planning/requirements.js';
import { checkIndexIds, rulebooksOf } from '../../ledger/inputs/rulebooks.js';
import { whatIfOf } from '../../ledger/inputs/job-inputs.js';
import { dataOf, stalenessOf } from '../../ledger/reading/staleness.js';
import { unique } from '../../methodology/collections.js';
import { addMonths, monthOf, type Day, type Month } from '../../methodology/dates.js';
import { dec, fixed } from '../../methodology/decimal.js';
import { estimateEffects } from '../../methodology/effects/of-review.js';
import { Refusal, UsageError } from '../../methodology/errors.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import { MEASURES, tablesOf } from '../../methodology/measures/catalogue.js';
import { windowStart } from '../../methodology/measures/liquidity-inputs.js';
import { isPriced } from '../../methodology/official/list-basket.js';
import { followedBy } from '../../methodology/official/rulebooks.js';
import { refusal } from '../../methodology/refusal.js';
import { FOLLOWED, type Snapshot } from '../../methodology/results.js';
import { workOutReview } from '../../methodology/review.js';
import { measuresOf, rulesOn } from '../../methodology/rules/rulebook.js';
import type { ScheduledReview } from '../../methodology/schedule.js';
import { drawUp } from '../../methodology/watchlist.js';
import { notice, quoted, type Notice } from '../../notices/notice.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { Database } from '../../store/duckdb/database.js';
import { prepareLiquidity } from '../../store/duckdb/liquidity.js';
import { flowsOf } from './fund-flows.js';
import { marketKnownOn } from './known-market.js';
import { Lookahead } from './lookahead.js';
import type { Forecast, ForecastOptions } from './terms.js';

/** A review is still to come on its effective date, since funds trade at that close. */
function nextReview({ timetable, asOf }: Lookahead, index: string, wanted?: Month): ScheduledReview {
  const month = monthOf(asOf);
  const coming = timetable
    .between(index, addMonths(month, -3), addMonths(month, 13))
    .filter(({ effectiveDate }) => effectiveDate >= asOf);
  const found = wanted ? coming.find(({ review }) => review === wanted) : coming[0];
  if (found) return found;
  if (coming.length === 0) throw refusal('refused.no-reviews', { index }, UsageError);
  throw new UsageError(
    `After ${asOf}, ${index} has no review in ${wanted}. Choose from ${coming.map(({ review }) => review).join(', ')}.`,
  );
}

function openWindows(
  context: Lookahead,
  index: string,
  { dataMonth, kind, effectiveDate }: ScheduledReview,
): Forecast['windows'] {
  const { calendar } = context.market;
  const rules = rulesOn(context.rulebook(index), effectiveDate);
  const measures = measuresOf(kind === 'reconstitution' ? rules : { ...rules, selection: [] });
  return unique(measures.flatMap((measure) => MEASURES[measure].window ?? []))
    .sort((a, b) => a - b)
    .map((months) => {
      const days = calendar.businessDays(windowStart(dataMonth, months), calendar.lastBusinessDay(dataMonth));
      return { months, days: days.length, missing: days.filter((day) => day > context.asOf).length };
    })
    .filter(({ missing }) => missing > 0);
}

function notesOf(
  context: Lookahead,
  index: string,
  review: ScheduledReview,
  snapshot: Snapshot,
  officialList: Day | null,
): Notice[] {
  const { asOf } = context;
  const scored = tablesOf(rulesOn(context.rulebook(index), review.effectiveDate)).includes('bursatilidad');
  const unbuffered =
    !officialList &&
    snapshot.kind === 'reconstitution' &&
    !snapshot.candidates.some(({ current }) => current);
  return [
    officialList !== null && notice('forecast.official-members', { dates: [officialList] }),
    unbuffered && notice('forecast.no-buffers'),
    context.measurable(review) !== review && notice('forecast.early'),
    scored && asOf < review.referenceDate && notice('forecast.old-scores'),
    ...snapshot.notes,
  ].filter((note) => note !== false);
}

async function forecastIn(
  context: Lookahead,
  published: Published,
  index: string,
  options: ForecastOptions,
): Promise<Forecast> {
  const { market, asOf } = context;
  const scheduled = nextReview(context, index, options.review);
  const { review, kind, referenceDate, priceDate, proFormaDate, effectiveDate } = scheduled;
  await context.prepare(index, scheduled, options.fund ? [market.calendar.lastWholeMonth(asOf)] : []);
  const { snapshot, record } = workOutReview(context, index, context.measurable(scheduled), asOf);
  const [own] = context.baskets(index, asOf, asOf).filter((one) => one.review < review);
  const officialList =
    market.rows('constituents', { from: own?.effectiveDate, to: asOf }, ['index', index]).at(-1)?.date ??
    null;
  const unjudged = snapshot.removed.filter(
    (series) => !isPriced(market, series, asOf) || !market.capital(series, priceDate),
  );
  const { entering, leaving, borderline } = drawUp(record);
  const effects = judge(published.store, index, [{ effects: estimateEffects(context, snapshot) }]);
  return {
    index,
    review,
    kind,
    asOf,
    referenceDate,
    priceDate,
    proFormaDate,
    effectiveDate,
    open: asOf < referenceDate ? 'selection' : asOf < priceDate ? 'prices' : 'nothing',
    windows: openWindows(context, index, scheduled),
    officialList,
    members: snapshot.members,
    added: snapshot.added,
    removed: snapshot.removed.filter((series) => !unjudged.includes(series)),
    unjudged,
    margins: [...entering, ...leaving, ...borderline].filter(({ series }) => !unjudged.includes(series)),
    fund: options.fund ? fixed(dec(options.fund)) : null,
    flows: options.fund ? flowsOf(context, snapshot, own, options.fund, unjudged) : [],
    ...(effects.some(({ suspect }) => suspect) && { suspect: true }),
    notes: notesOf(context, index, scheduled, snapshot, officialList),
    warnings: [
      ...(unjudged.length > 0 ? [notice('forecast.unjudged', { members: unjudged })] : []),
      ...noticesOfEffects(effects),
      ...snapshot.warnings.filter((one) => !isSeriesFinding(one)),
    ],
  };
}

/** Forecasts any number of indices on one reading of the data. */
export async function withForecasts<T>(
  published: Published,
  options: ForecastOptions & { rules?: string },
  work: (forecastOf: (index: string) => Promise<Forecast>) => Promise<T>,
): Promise<T> {
  const { store } = published;
  const manifest = dataOf(published);
  const lastDay = lastLoadedDay(manifest);
  if (!lastDay) throw new Refusal('No prices are loaded. Load daily or trades first.');
  if (options.date && options.date > lastDay)
    throw new Refusal(`The data ends on ${lastDay}, before ${options.date}.`);
  const estimateBursatilidad = options.estimateBursatilidad && !manifest.tables.bursatilidad;
  const rulebooks = rulebooksOf(
    { scope: FOLLOWED, estimateBursatilidad },
    await whatIfOf(store, options.rules),
  );
  return Database.with(async (db) => {
    const data = await marketKnownOn(db, store, manifest, options.date ?? lastDay);
    const asOf = data.tradingDays(false).at(-1) ?? data.tradingDays(true).at(-1);
    if (!asOf) throw new Refusal(`No prices are loaded up to ${options.date}.`);
    await prepareLiquidity(db, store, manifest, '', asOf);
    const context = new Lookahead(published, db, data, rulebooks, asOf);
    return work(async (index) => {
      checkIndexIds([index], rulebooks.keys());
      const lacking = inputsOf(rulebooks, index, asOf).filter(
        (input) => !isLoaded(input, manifest, data.tables.securities),
      );
      if (lacking.length > 0)
        throw refusal('refused.forecast-inputs', { index, inputs: lacking.map(quoted) });
      const result = await forecastIn(context, published, index, options);
      const onOwn = !result.officialList && context.inForce(index).length > 0;
      return {
        ...result,
        warnings: [...(onOwn ? (await stalenessOf(published, index)).map(quoted) : []), ...result.warnings],
      };
    });
  });
}

/** A published index is forecast under the rules that it was calculated with. */
export function forecast(
  published: Published,
  name: string,
  options: ForecastOptions = {},
): Promise<Forecast> {
  const index = followedBy(name);
  const ledger = published.indices().includes(index) ? published.ledger(index, 'reviews') : undefined;
  const { estimateBursatilidad = ledger?.estimateBursatilidad } = options;
  return withForecasts(published, { ...options, estimateBursatilidad, rules: ledger?.rules }, (forecastOf) =>
    forecastOf(index),
  );
}
