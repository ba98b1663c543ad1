// What the effects on an index do to one that compounds a multiple of its daily return.
import type { Level } from '../results.js';
import { sized, type Effect } from './effect.js';

/**
 * What is left of a passing error once the underlying is right again: the moves into it and out of it cancel
 * there, but their multiples do not. Nothing comes back from zero.
 */
function compounded(effect: Effect, multiple: number, underlying: readonly Level[]): Effect[] {
  const { from, to, size, factor = 1 + size / 1e4 } = effect;
  const first = underlying.findIndex(({ date }) => date >= from);
  const back = underlying.findIndex(({ date }) => to !== undefined && date > to);
  const after = underlying[back];
  if (!after || first < 1 || first === back) return [];
  const levels = underlying.slice(first - 1, back + 1).map(({ pr }) => Number(pr));
  const mended = levels.map((level, i) => (i === 0 || i === levels.length - 1 ? level : level / factor));
  const growth = (path: number[]): number =>
    path
      .slice(1)
      .reduce((all, level, i) => all * Math.max(0, 1 + multiple * (level / (path[i] ?? level) - 1)), 1);
  const kept = Math.abs(growth(levels) / growth(mended) - 1);
  return sized(effect, Number.isFinite(kept) ? kept : 1, { of: 'level', from: after.date });
}

/** `underlying` gives the levels around the days of the effects. It is asked only if one of them passes. */
export function leveragedEffects(
  effects: readonly Effect[],
  multiple: number,
  underlying: () => readonly Level[],
): Effect[] {
  const passing = effects.filter(({ of, to }) => of === 'level' && to);
  const levels = passing.length > 0 ? underlying() : [];
  return [
    ...effects.flatMap((effect) => {
      const { of, from, to, size } = effect;
      if (of === 'level') return sized(effect, (size / 1e4) * Math.abs(multiple), { of, from, to });
      return of === 'weight' ? [effect] : [];
    }),
    ...passing.flatMap((effect) => compounded(effect, multiple, levels)),
  ];
}
