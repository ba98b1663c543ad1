// What the official levels said of ours when they were last run.
import { dec, fixed } from '../../methodology/decimal.js';
import type { Currency } from '../../methodology/inputs.js';
import { inDollars, inPesos } from '../../methodology/levels/start.js';
import type { Level, LevelPeriod } from '../../methodology/results.js';
import { notice, type Notice } from '../../notices/notice.js';
import type { Entry } from '../../store/results.js';

export type CheckedPeriod = LevelPeriod & Pick<Entry, 'witness'>;

/** A period's levels. If its index has official ones, each says whether it was checked, and the gap. */
export function checkedLevels(period: CheckedPeriod, currency: Currency): Level[] {
  const levels = currency === 'MXN' ? inPesos(period) : inDollars(period);
  const { witness } = period;
  if (!witness) return levels;
  const gaps = new Map(period.levels.map(({ date }, i) => [date, witness.gaps[currency]?.[i]]));
  return levels.map((level) => {
    const gap = gaps.get(level.date);
    return typeof gap === 'number'
      ? { ...level, checked: true, gap: fixed(dec(gap).div(1e4)) }
      : { ...level, checked: false };
  });
}

/** One line for the largest gap of each kind that holds nothing. */
export function noticesOfGaps(entries: readonly Entry[]): Notice[] {
  return ([undefined, 'members', 'rules'] as const).flatMap((lacking) => {
    const open = entries.flatMap(({ from, to, witness }) =>
      witness?.open && witness.open.lacking === lacking
        ? { ...witness.open, index: witness.index, from, to }
        : [],
    );
    return [...new Set(open.map(({ index }) => index))].flatMap((index) => {
      const own = open.filter((one) => one.index === index).sort((a, b) => b.size - a.size);
      const why = notice(lacking ? `gap.lacking-${lacking}` : 'gap.no-cause');
      return own.slice(0, 1).map(({ size, from, to }) => notice('gap.open', { index, size, from, to, why }));
    });
  });
}
