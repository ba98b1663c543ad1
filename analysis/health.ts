// What `status --check` finds wrong with the published results themselves.
import { calendarOf } from '../ledger/inputs/market-data.js';
import { noticesOfEffects } from '../ledger/reading/effects.js';
import type { Figure } from '../ledger/reading/figures.js';
import { Inspection, noticesOfHolds } from '../ledger/reading/inspection.js';
import type { Published } from '../ledger/reading/published.js';
import { groupBy } from '../methodology/collections.js';
import type { Day } from '../methodology/dates.js';
import { FOLLOWED, OFFICIAL } from '../methodology/results.js';
import { notice, type Notice } from '../notices/notice.js';

export interface Ailment {
  kind: 'suspect' | 'held' | 'stale' | 'missing-level';
  notice: Notice;
}

function latestFigures(published: Published, name: string): Figure[] {
  const [entry, day] = [published.findReview(name), published.lastDay(name)];
  return [
    ...(entry ? [{ kind: 'reviews', name, entry } as const] : []),
    ...(day ? [{ kind: 'levels', name, days: { from: day, to: day } } as const] : []),
  ];
}

/** Business days without a level. An index that is not calculated for a while has no level in the whole period. */
async function holes(published: Published, names: readonly string[]): Promise<Notice[]> {
  const calendar = await calendarOf(published.store);
  const missing = (name: string): Day[] => {
    const periods = published.ledger(name, 'levels') ? published.periods(name) : [];
    const days = new Set(periods.flatMap(({ levels }) => levels.map(({ date }) => date)));
    const last = [...days].at(-1) ?? '';
    return published
      .entries(name, 'levels')
      .filter((_, i) => periods[i]?.levels.length)
      .flatMap(({ from, to }, i) => calendar.businessDays(i === 0 ? ([...days][0] ?? from) : from, to))
      .filter((day, i, all) => !days.has(day) && day < last && all[i - 1] !== day);
  };
  const found = names.map((name) => ({ name, dates: missing(name) })).filter(({ dates }) => dates.length > 0);
  return [...groupBy(found, ({ dates }) => dates.join()).values()].map((same) =>
    notice('missing-level', { indices: same.map(({ name }) => name), dates: same[0]?.dates }),
  );
}

/** An analyst's old what-if is nobody's emergency, so only those in `scheduled` count. */
export async function ailmentsOf(published: Published, scheduled: readonly string[]): Promise<Ailment[]> {
  const isLive = (scope: string): boolean => [OFFICIAL, FOLLOWED, ...scheduled].includes(scope);
  const names = published.indices().filter((name) => isLive(published.address(name).scope));
  const figures = names.flatMap((name) => latestFigures(published, name));
  const inspection = await new Inspection(published).prepare(figures);
  const effects = figures.flatMap((figure) => inspection.effectsOf(figure));
  const found: Record<Ailment['kind'], Notice[]> = {
    held: noticesOfHolds(published.holds().filter(({ scope }) => isLive(scope))),
    stale: inspection.heldOrStale(figures).filter(({ code }) => code === 'stale'),
    suspect: noticesOfEffects(effects.filter(({ suspect }) => suspect)),
    'missing-level': await holes(published, names),
  };
  return Object.entries(found).flatMap(([kind, notices]) =>
    notices.map((one) => ({ kind: kind as Ailment['kind'], notice: one })),
  );
}
