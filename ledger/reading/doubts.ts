// Which doubts make a result suspect, and how they are told.
import { groupBy } from '../../methodology/collections.js';
import { FAR_AHEAD, LONG_AGO, type Day } from '../../methodology/dates.js';
import type { Doubt } from '../../methodology/doubts/doubt.js';
import type { Currency } from '../../methodology/inputs.js';
import { acceptances, keyOf, type Acceptance } from '../../store/acceptances.js';
import type { Entry, Ledger, LedgerKind } from '../../store/results.js';
import type { Store } from '../../store/store.js';

/** In basis points. */
export const SUSPECT_ABOVE = 25;
const MOST_SUSPECT = 10;
const MOST_OTHERS = 3;
const MOST_EFFECTS = 3;

/** A doubt as it stands today for one index. */
export interface Standing extends Doubt {
  index: string;
  suspect: boolean;
  accepted?: Acceptance;
}

/** What is needed here of `Published`. */
interface Ledgers {
  store: Store;
  ledger(name: string, kind: LedgerKind, wanted?: (ledger: Ledger) => boolean): Ledger | undefined;
}

export interface Days {
  from?: Day;
  to?: Day;
  /** Both, if absent. */
  currency?: Currency;
  version?: number;
}

export function standingOf(
  store: Store,
  index: string,
  entries: readonly Pick<Entry, 'doubts'>[],
  { suspectAbove = SUSPECT_ABOVE }: Pick<Ledger, 'suspectAbove'> = {},
): Standing[] {
  const doubts = entries.flatMap(({ doubts = [] }) => doubts);
  const known = doubts.length > 0 ? acceptances(store) : undefined;
  return doubts.map((doubt) => {
    const accepted = known?.get(keyOf(doubt));
    return { ...doubt, index, accepted, suspect: !accepted && doubt.effect > suspectAbove };
  });
}

export const doubtsOfReview = (published: Ledgers, name: string, entry: Entry): Standing[] =>
  standingOf(published.store, name, [entry], published.ledger(name, 'reviews'));

const spoils = (doubt: Doubt, { from = LONG_AGO, to = FAR_AHEAD, currency }: Days): boolean =>
  doubt.from <= to && (doubt.to ?? from) >= from && (doubt.of !== 'dollar level' || currency !== 'MXN');

/** Each level builds on the one before, so earlier periods' doubts count too. */
export function doubtsOfLevels(published: Ledgers, name: string, days: Days = {}): Standing[] {
  const ledger = published.ledger(name, 'levels', ({ version }) => version === (days.version ?? version));
  return standingOf(published.store, name, ledger?.entries ?? [], ledger).filter((one) => spoils(one, days));
}

/** Levels, each with `suspect: true` if it is. */
export function markLevels<Row extends { date: Day }>(
  levels: Row[],
  doubts: readonly Standing[],
): (Row & { suspect?: true })[] {
  const open = doubts.filter(({ suspect }) => suspect);
  if (open.length === 0) return levels;
  return levels.map((level) =>
    open.some((doubt) => spoils(doubt, { from: level.date, to: level.date }))
      ? { ...level, suspect: true }
      : level,
  );
}

/** One finding, with its largest effect on each index. */
export interface Ranked extends Pick<Standing, 'id' | 'detail' | 'message' | 'suspect' | 'accepted'> {
  effects: Pick<Standing, 'index' | 'of' | 'effect'>[];
}

/** Largest first. */
export function ranked(doubts: readonly Standing[]): Ranked[] {
  const largestFirst = doubts.toSorted((a, b) => b.effect - a.effect);
  return [...groupBy(largestFirst, keyOf).values()].map((same) => {
    const { id, detail, message, accepted } = same[0] as Standing;
    const effects = [...groupBy(same, ({ index }) => index).values()].map((ofIndex) => {
      const { index, of, effect } = ofIndex[0] as Standing;
      return { index, of, effect };
    });
    return { id, detail, message, accepted, effects, suspect: same.some(({ suspect }) => suspect) };
  });
}

export const basisPoints = (effect: number): string => `${Math.round(effect).toLocaleString('en')} bp`;

export function describeEffects({ effects }: Ranked): string {
  const shown = effects
    .slice(0, MOST_EFFECTS)
    .map(({ index, of, effect }) => `${basisPoints(effect)} of ${of} in ${index}`);
  return (
    shown.join(', ') +
    (effects.length > MOST_EFFECTS ? `, and less in ${effects.length - MOST_EFFECTS} more` : '')
  );
}

export const describeAcceptance = ({ user, at, reason }: Acceptance): string =>
  `Accepted by ${user} on ${at.slice(0, 10)}: ${reason}`;

/** The suspect findings, then the largest of the others, and a line for the rest. */
export function describeDoubts(doubts: readonly Standing[]): string[] {
  const all = ranked(doubts);
  const shown = [
    ...all.filter(({ suspect }) => suspect).slice(0, MOST_SUSPECT),
    ...all.filter(({ accepted }) => accepted).slice(0, MOST_OTHERS),
    ...all.filter(({ suspect, accepted }) => !suspect && !accepted).slice(0, MOST_OTHERS),
  ];
  const lines = shown.map((one) =>
    [
      one.suspect && 'Suspect:',
      one.message,
      `Likely effect: ${describeEffects(one)}.`,
      one.accepted && describeAcceptance(one.accepted),
    ]
      .filter(Boolean)
      .join(' '),
  );
  const rest = all.filter((one) => !shown.includes(one));
  const suspect = rest.filter((one) => one.suspect).length;
  if (rest.length > 0)
    lines.push(
      `And ${rest.length} more${suspect > 0 ? `, of which ${suspect} suspect` : ''}: "bmv findings" lists them.`,
    );
  return lines;
}
