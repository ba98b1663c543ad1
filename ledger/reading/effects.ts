// Which effects make a result suspect, and how they are told.
import { groupBy } from '../../methodology/collections.js';
import { FAR_AHEAD, LONG_AGO, type Day } from '../../methodology/dates.js';
import type { Effect } from '../../methodology/effects/effect.js';
import { effectsIn, type Evidenced } from '../../methodology/evidence/terms.js';
import type { Currency } from '../../methodology/inputs.js';
import { notice, type Notice } from '../../notices/notice.js';
import { acceptances, clearances, keyOf, type Acceptance } from '../../store/acceptances.js';
import type { Entry, Ledger, LedgerKind } from '../../store/results.js';
import type { Store } from '../../store/store.js';

/** In basis points. */
export const SUSPECT_ABOVE = 25;
const MOST_SUSPECT = 10;
const MOST_OTHERS = 3;
const MOST_EFFECTS = 3;

/** An effect on one index, against its threshold and today's acceptances. */
export interface JudgedEffect extends Effect {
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

export function judge(
  store: Store,
  index: string,
  entries: readonly Evidenced[],
  { suspectAbove = SUSPECT_ABOVE }: Pick<Ledger, 'suspectAbove'> = {},
): JudgedEffect[] {
  const effects = entries.flatMap(effectsIn);
  if (effects.length === 0) return [];
  const [known, confirmed] = [acceptances(store), clearances(store)];
  // Harm that the official level shows outweighs whatever spoke for the finding.
  const shown = new Set(effects.filter((effect) => effect.shown).map(keyOf));
  return effects.map((effect) => {
    const key = keyOf(effect);
    const accepted = known.get(key);
    const cleared = shown.has(key) ? undefined : (effect.cleared ?? confirmed.get(key));
    return {
      ...effect,
      index,
      accepted,
      cleared,
      suspect: !accepted && !cleared && effect.size > suspectAbove,
    };
  });
}

export const effectsOnReview = (published: Ledgers, name: string, entry: Entry): JudgedEffect[] =>
  entry.effects ? judge(published.store, name, [entry], published.ledger(name, 'reviews')) : [];

const reaches = (effect: Effect, { from = LONG_AGO, to = FAR_AHEAD, currency }: Days): boolean =>
  effect.from <= to && (effect.to ?? from) >= from && (effect.of !== 'dollar level' || currency !== 'MXN');

/** Each level builds on the one before, so earlier periods' effects count too. */
export function effectsOnLevels(published: Ledgers, name: string, days: Days = {}): JudgedEffect[] {
  const ledger = published.ledger(name, 'levels', ({ version }) => version === (days.version ?? version));
  return judge(published.store, name, ledger?.entries ?? [], ledger).filter((one) => reaches(one, days));
}

/** Levels, each with `suspect: true` if it is. */
export function markLevels<Row extends { date: Day }>(
  levels: Row[],
  effects: readonly JudgedEffect[],
): (Row & { suspect?: true })[] {
  const open = effects.filter(({ suspect }) => suspect);
  if (open.length === 0) return levels;
  return levels.map((level) =>
    open.some((effect) => reaches(effect, { from: level.date, to: level.date }))
      ? { ...level, suspect: true }
      : level,
  );
}

/** One finding, with its largest effect on each index. */
export interface FindingEffects extends Pick<
  JudgedEffect,
  'id' | 'finding' | 'suspect' | 'accepted' | 'cleared' | 'shown'
> {
  effects: JudgedEffect[];
}

/** Largest first. */
export function byFinding(all: readonly JudgedEffect[]): FindingEffects[] {
  return [
    ...groupBy(
      all.toSorted((a, b) => b.size - a.size),
      keyOf,
    ).values(),
  ].map((same) => {
    const { id, finding, accepted } = same[0] as JudgedEffect;
    const effects = same.filter((one) => one === same.find(({ index }) => index === one.index));
    const cleared = same.every((one) => one.cleared) ? same[0]?.cleared : undefined;
    const shown = same.find((one) => one.shown)?.shown;
    return { id, finding, accepted, cleared, shown, effects, suspect: same.some(({ suspect }) => suspect) };
  });
}

export function likelyEffect({ effects }: FindingEffects): Notice {
  const shown = effects
    .slice(0, MOST_EFFECTS)
    .map(({ index, of, size }) => notice('effect.size', { index, of, size: Math.round(size) }));
  const count = effects.length - shown.length;
  return notice('effect.likely', {
    effects: count > 0 ? [...shown, notice('effect.less', { count })] : shown,
  });
}

export const acceptanceNotice = ({ user, at, reason }: Acceptance): Notice =>
  notice('accepted', { user, day: at.slice(0, 10), reason });

/** A finding, with what the evidence says of it. */
export function withEvidence({ finding, cleared, shown }: FindingEffects): Notice {
  if (cleared) return notice('effect.cleared', { finding, cleared });
  return shown ? notice('effect.shown', { finding, shown }) : finding;
}

/** The suspect findings, then the largest of the others, and a line for the rest. Those that are cleared need no word. */
export function noticesOfEffects(effects: readonly JudgedEffect[]): Notice[] {
  const all = byFinding(effects).filter(({ cleared }) => !cleared);
  const shown = [
    ...all.filter(({ suspect }) => suspect).slice(0, MOST_SUSPECT),
    ...all.filter(({ accepted }) => accepted).slice(0, MOST_OTHERS),
    ...all.filter(({ suspect, accepted }) => !suspect && !accepted).slice(0, MOST_OTHERS),
  ];
  const lines = shown.map((one) => {
    const facts = { finding: withEvidence(one), effect: likelyEffect(one) };
    return one.accepted
      ? notice('effect.accepted', { ...facts, acceptance: acceptanceNotice(one.accepted) })
      : notice(one.suspect ? 'effect.suspect' : 'effect.open', facts);
  });
  const rest = all.filter((one) => !shown.includes(one));
  const suspect = rest.filter((one) => one.suspect).length;
  if (rest.length > 0)
    lines.push(notice(suspect > 0 ? 'effect.more-suspect' : 'effect.more', { count: rest.length, suspect }));
  return lines;
}
