// The next review, on the data up to a day. It is the review's own code on a market that stands still from then on.
import { noticesOfEffects, judge } from '../../ledger/reading/effects.js';
import type { Published } from '../../ledger/reading/published.js';
import { isLoaded, inputsOf } from '../../ledger/planning/requirements.js';
import { checkIndexIds, rulebooksOf } from '../../ledger/inputs/rulebooks.js';
import { whatIfOf } from '../../ledger/inputs/job-inputs.js';
import { unique } from '../../methodology/collections.js';
import { addMonths, monthOf, type Day, type Month } from '../../methodology/dates.js';
import { dec, fixed } from '../../methodology/decimal.js';
import { estimateEffects } from '../../methodology/effects/of-review.js';
import { Scales } from '../../methodology/evidence/weigh.js';
import { Refusal, UsageError } from '../../methodology/errors.js';
import { isSeriesFinding } from '../../methodology/findings.js';
import { MEASURES } from '../../methodology/measures/catalogue.js';
import { windowStart } from '../../methodology/measures/liquidity-inputs.js';
import { followedBy } from '../../methodology/official/rulebooks.js';
import { refusal } from '../../methodology/refusal.js';
import { FOLLOWED, type Snapshot } from '../../methodology/results.js';
import { parentsOf } from '../../methodology/rules/rulebook.js';
import type { ScheduledReview } from '../../methodology/schedule.js';
import { drawUp } from '../../methodology/watchlist.js';
import { quoted } from '../../notices/notice.js';
import { namedQuery } from '../../store/assets.js';
import { rulesOfVersion } from '../../store/built-in/of-version.js';
import { shippedRules } from '../../store/built-in/shipped.js';
import { lastLoadedDay } from '../../store/data/versions.js';
import { Database } from '../../store/duckdb/database.js';
import { prepareLiquidity } from '../../store/duckdb/liquidity.js';
import { flowsOf } from './fund-flows.js';
import { sharesFromHoldings, type HeldShares } from './holdings.js';
import { marketKnownOn } from './known-market.js';
import { Lookahead } from './lookahead.js';
import { notesOf, possibleEntrants, reviewsPassedOver, troubledMembers, unjudgedIn } from './notices.js';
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

function openWindows(context: Lookahead, index: string, review: ScheduledReview): Forecast['windows'] {
  const { calendar } = context.market;
  const { dataMonth } = review;
  return unique(context.measuresOf(index, review).flatMap((measure) => MEASURES[measure].window ?? []))
    .sort((a, b) => a - b)
    .map((months) => {
      const days = calendar.businessDays(windowStart(dataMonth, months), calendar.lastBusinessDay(dataMonth));
      return { months, days: days.length, missing: days.filter((day) => day > context.asOf).length };
    })
    .filter(({ missing }) => missing > 0);
}

/** A forecast with the record of its review, and the market that it was worked out on. */
export interface WorkedForecast {
  forecast: Forecast;
  snapshot: Snapshot;
  context: Lookahead;
}

async function forecastIn(
  context: Lookahead,
  held: HeldShares | undefined,
  published: Published,
  index: string,
  options: ForecastOptions,
): Promise<WorkedForecast> {
  const { market, asOf } = context;
  const scheduled = nextReview(context, index, options.review);
  const { review, kind, referenceDate, priceDate, proFormaDate, effectiveDate } = scheduled;
  await context.prepare(index, scheduled, options.fund ? [market.calendar.lastWholeMonth(asOf)] : []);
  const { snapshot, record } = context.workOut(index, scheduled);
  const [own] = context.baskets(index, asOf, asOf).filter((one) => one.review < review);
  const officialList =
    market.rows('constituents', { from: own?.effectiveDate, to: asOf }, ['index', index]).at(-1)?.date ??
    null;
  const { series: unjudged, warnings: lacking } = unjudgedIn(context, snapshot, scheduled);
  // The reviews that it starts from pass on their marks.
  for (const id of [...(officialList ? [] : [index]), ...parentsOf(context.rulebook(index), asOf)]) {
    const entry = context.inForce(id).at(-1);
    if (entry) published.behind.review(id, entry.name);
  }
  const { entering, leaving, borderline } = drawUp(record);
  // A price date that is still to come has no rows, which is no fault of the data.
  const soFar = estimateEffects(context, snapshot).filter(
    ({ finding }) => (finding.dates?.[0] ?? asOf) <= asOf,
  );
  const effects = judge(published.store, index, [{ effects: new Scales(context.market).weigh(soFar) }]);
  const forecast: Forecast = {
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
    heldShares: held ? { list: held.list, series: held.series } : null,
    members: snapshot.members,
    added: snapshot.added,
    removed: snapshot.removed.filter((series) => !unjudged.includes(series)),
    unjudged,
    margins: [...entering, ...leaving, ...borderline].filter(({ series }) => !unjudged.includes(series)),
    fund: options.fund ? fixed(dec(options.fund)) : null,
    flows: options.fund ? flowsOf(context, snapshot, own, options.fund, unjudged) : [],
    ...(effects.some(({ suspect }) => suspect) && { suspect: true }),
    notes: notesOf(context, scheduled, snapshot, officialList),
    warnings: [
      ...(held?.notices ?? []),
      ...reviewsPassedOver(context, snapshot, officialList),
      ...lacking,
      ...troubledMembers(context, snapshot),
      ...possibleEntrants(context, snapshot),
      ...noticesOfEffects(effects),
      ...snapshot.warnings.filter(
        (one) => !isSeriesFinding(one) && !(held && one.code === 'traded-uncounted'),
      ),
    ],
  };
  return { forecast, snapshot, context };
}

async function lookingAhead<T>(
  published: Published,
  options: ForecastOptions & { rules?: string },
  work: (forecastOf: (index: string) => Promise<WorkedForecast>) => Promise<T>,
): Promise<T> {
  const { store } = published;
  const manifest = published.data();
  const lastDay = lastLoadedDay(manifest);
  if (!lastDay) throw new Refusal('No prices are loaded. Load daily or trades first.');
  if (options.date && options.date > lastDay)
    throw new Refusal(`The data ends on ${lastDay}, before ${options.date}.`);
  const estimateBursatilidad = options.estimateBursatilidad && !manifest.tables.bursatilidad;
  const builtIn = published.asOf === Infinity ? shippedRules() : rulesOfVersion(store, manifest.version);
  const whatIf = await whatIfOf(store, options.rules, builtIn.rulebooks);
  const rulebooks = rulebooksOf({ scope: FOLLOWED, estimateBursatilidad }, whatIf, builtIn.rulebooks);
  return Database.with(async (db) => {
    const data = await marketKnownOn(db, store, manifest, builtIn.stored, options.date ?? lastDay);
    const asOf = data.trading.knownTo;
    if (!asOf) throw new Refusal(`No prices are loaded up to ${options.date}.`);
    await prepareLiquidity(db, store, manifest, '', asOf);
    const traded = await db.rows<{ series: string; day: Day }>(namedQuery('market/last-trades'));
    const lastTrades = new Map(traded.map(({ series, day }) => [series, day]));
    const context = new Lookahead(published.at(published.asOf), db, data, rulebooks, asOf, lastTrades);
    return work(async (index) => {
      checkIndexIds([index], rulebooks.keys());
      // One index's holdings say nothing of another's candidates.
      const held = sharesFromHoldings(context, index);
      const lacking = inputsOf(rulebooks, index, asOf).filter(
        (input) => !isLoaded(input, manifest, data.tables.securities) && !(held && input === 'shares'),
      );
      if (lacking.length > 0)
        throw refusal('refused.forecast-inputs', { index, inputs: lacking.map(quoted) });
      return forecastIn(held ? context.withShares(held.rows) : context, held, published, index, options);
    });
  });
}

/** Forecasts any number of indices on one reading of the data. */
export const withForecasts = <T>(
  published: Published,
  options: ForecastOptions & { rules?: string },
  work: (forecastOf: (index: string) => Promise<Forecast>) => Promise<T>,
): Promise<T> =>
  lookingAhead(published, options, (workOut) => work(async (index) => (await workOut(index)).forecast));

/** A published index is forecast under the rules that it was calculated with. */
export function workOutForecast(
  published: Published,
  name: string,
  options: ForecastOptions,
): Promise<WorkedForecast> {
  const index = followedBy(name);
  const ledger = published.indices().includes(index) ? published.ledger(index, 'reviews') : undefined;
  const { estimateBursatilidad = ledger?.estimateBursatilidad } = options;
  return lookingAhead(published, { ...options, estimateBursatilidad, rules: ledger?.rules }, (forecastOf) =>
    forecastOf(index),
  );
}

export const forecast = async (
  published: Published,
  name: string,
  options: ForecastOptions = {},
): Promise<Forecast> => (await workOutForecast(published, name, options)).forecast;
