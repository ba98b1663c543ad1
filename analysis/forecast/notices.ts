// What a forecast has assumed, and the series that it could not judge as the review will.
import { groupBy, unique } from '../../methodology/collections.js';
import { addMonths, monthOf, type Day } from '../../methodology/dates.js';
import { present } from '../../methodology/decimal.js';
import { tablesOf } from '../../methodology/measures/catalogue.js';
import { membersOn } from '../../methodology/membership/maintenance.js';
import { isPriced } from '../../methodology/official/list-basket.js';
import type { Snapshot } from '../../methodology/results.js';
import { rulesOn } from '../../methodology/rules/rulebook.js';
import type { ScheduledReview } from '../../methodology/schedule.js';
import { notice, type Code, type Notice } from '../../notices/notice.js';
import type { Lookahead } from './lookahead.js';

/** A member that has not traded in this many sessions is named. */
const IDLE_SESSIONS = 3;

const naming = (code: Code, members: readonly string[]): Notice[] =>
  members.length > 0 ? [notice(code, { members })] : [];

export function notesOf(
  context: Lookahead,
  review: ScheduledReview,
  snapshot: Snapshot,
  officialList: Day | null,
): Notice[] {
  const rules = rulesOn(context.rulebook(snapshot.index), review.effectiveDate);
  const scored = tablesOf(rules).includes('bursatilidad');
  const unbuffered =
    !officialList &&
    snapshot.kind === 'reconstitution' &&
    !snapshot.candidates.some(({ current }) => current);
  return [
    officialList !== null && notice('forecast.official-members', { dates: [officialList] }),
    unbuffered && notice('forecast.no-buffers'),
    context.measurable(review) !== review && notice('forecast.early'),
    scored && context.asOf < review.referenceDate && notice('forecast.old-scores'),
    ...snapshot.notes,
  ].filter((note) => note !== false);
}

/** A review between the list and this one is in neither the list nor the forecast. */
export function reviewsPassedOver(
  context: Lookahead,
  { index, review }: Snapshot,
  list: Day | null,
): Notice[] {
  const between = list ? context.timetable.between(index, monthOf(list), addMonths(review, -1)) : [];
  const reviews = between
    .filter((one) => list && one.effectiveDate > list && !context.basket(index, one.review))
    .map((one) => one.review);
  return list && reviews.length > 0 ? [notice('forecast.old-list', { dates: [list], reviews })] : [];
}

/** Members that the rules drop only because data is lacking, which is no forecast that they leave. */
export function unjudgedIn(context: Lookahead, snapshot: Snapshot, review: ScheduledReview) {
  const { market, asOf } = context;
  const unpriced = snapshot.removed.filter(
    (series) => !isPriced(market, series, asOf) || !market.capital(series, snapshot.priceDate),
  );
  const withoutVolumes = context.withoutVolumes(snapshot, review).filter((one) => !unpriced.includes(one));
  const series = snapshot.removed.filter((one) => unpriced.includes(one) || withoutVolumes.includes(one));
  const capped = series.length > 0 ? snapshot.members.filter(({ cappedBy }) => cappedBy) : [];
  return {
    series,
    warnings: [
      ...naming('forecast.unjudged', unpriced),
      ...naming('forecast.some-volumes', withoutVolumes),
      ...naming(
        'forecast.capped-in-part',
        capped.map((member) => member.series),
      ),
    ],
  };
}

/** Outsiders with no count of shares that fail no test which can be made without one. */
export function possibleEntrants({ market }: Lookahead, { candidates, priceDate }: Snapshot): Notice[] {
  const hopeful = candidates.filter(({ series, current, verdicts }) => {
    const tests = verdicts
      .flatMap(({ checks }) => checks)
      .filter(({ measure, value }) => value !== null && measure !== 'place');
    const liquid = tests.some(({ measure }) => /mdtv/i.test(measure)) && tests.every(({ pass }) => pass);
    return !current && liquid && !market.capital(series, priceDate);
  });
  return naming(
    'forecast.possible-entrants',
    hopeful.map(({ series }) => series),
  );
}

/** Today's members and the forecast's that are suspended, have stopped trading, or go before the review. */
export function troubledMembers(context: Lookahead, snapshot: Snapshot): Notice[] {
  const { market, asOf, data } = context;
  const { index, members, removed, priceDate } = snapshot;
  const weighted = members.map(({ series }) => series);
  const today = [...(membersOn(context, index, asOf) ?? [])].filter((series) => market.knows(series));
  const troubleOf = (series: string): { series: string; code: Code; day: Day } | undefined => {
    const history = market.history(series, asOf);
    const suspension = history.suspensionOn(asOf) ?? history.suspensionOn(priceDate);
    if (suspension) return { series, code: 'forecast.suspended', day: suspension.from };
    const day = present(history.lineage.map((one) => context.lastTrades.get(one.series)))
      .sort()
      .at(-1);
    const recently = data.tradingDays(history.security.type === 'adr').at(-IDLE_SESSIONS) ?? '';
    return day && day < recently ? { series, code: 'forecast.not-trading', day } : undefined;
  };
  const troubles = present(
    unique([...today, ...weighted])
      .sort()
      .map(troubleOf),
  );
  const accounted = [...weighted, ...removed];
  const gone = today.filter((series) => !accounted.includes(market.successor(series, priceDate) ?? series));
  return [
    ...[...groupBy(troubles, ({ code, day }) => `${code} ${day}`).values()].flatMap((same) =>
      same
        .slice(0, 1)
        .map(({ code, day }) => notice(code, { dates: [day], members: same.map(({ series }) => series) })),
    ),
    ...naming('forecast.gone-before', gone.sort()),
  ];
}
