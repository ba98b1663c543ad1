// The rows behind the views of daily weights and contributions.
import type { Marks } from '../../ledger/reading/figures.js';
import { Inspection } from '../../ledger/reading/inspection.js';
import type { Published } from '../../ledger/reading/published.js';
import { FAR_AHEAD, LONG_AGO } from '../../methodology/dates.js';
import { hasMembers, inputsOfLevels, walk } from './history.js';

/** A batch is one period of one index, with a row a day. */
export async function* dailyMoves(
  published: Published,
  onlyIndex?: string,
): AsyncGenerator<{ index: string; marks: Marks; result: unknown }[]> {
  const inspection = new Inspection(published);
  for (const index of published.indices().filter((name) => name === (onlyIndex ?? name))) {
    if (published.entries(index, 'levels').length === 0 || !hasMembers(published, index)) continue;
    const levels = new Map(published.levels(index).map((level) => [level.date, level]));
    const figures = [{ kind: 'levels', name: index, days: { currency: 'MXN' } } as const];
    const marks = (await inspection.prepare(figures)).marksOf(figures);
    for (const days of walk(published, index, await inputsOfLevels(published, index), LONG_AGO, FAR_AHEAD))
      yield days.map(({ date, eve, starts, moves }) => ({
        index,
        marks: { ...marks, suspect: levels.get(date)?.suspect ?? levels.get(eve)?.suspect },
        result: {
          date,
          previous: starts ? null : levels.get(eve)?.pr,
          series: moves.map(({ series }) => series),
          opening: moves.map(({ opening }) => opening),
          closing: moves.map(({ closing }) => closing),
        },
      }));
  }
}
