// The findings of a store's data, with what each does to the published results and who has accepted it.
import { byFinding, type FindingEffects, judge } from '../ledger/reading/effects.js';
import type { Published } from '../ledger/reading/published.js';
import { UsageError } from '../methodology/errors.js';
import { vendorOnFinding } from '../methodology/evidence/vendors.js';
import { isPartOf } from '../methodology/evidence/weigh.js';
import { idOf, stretchesOf } from '../methodology/findings.js';
import type { Notice } from '../notices/notice.js';
import { didYouMean } from '../notices/suggest.js';
import { ENGLISH, inEnglish } from '../notices/words.js';
import { accept, type Acceptable, acceptances, causesOfHolds, keyOf } from '../store/acceptances.js';
import { dataFindings } from '../store/data/versions.js';

export interface ListedFinding extends FindingEffects {
  status: 'held' | 'suspect' | 'accepted' | 'cleared' | 'open';
}

/** A finding as JSON and the SQL views give it. */
export function recordOf({ id, finding, status, suspect, effects, accepted, cleared, shown }: ListedFinding) {
  const named = (one: Notice) => ({ id, detail: ENGLISH.detail(one), message: inEnglish(one) });
  return {
    ...named(finding),
    status,
    suspect,
    effects: effects.map(({ index, of, size }) => ({ index, of, effect: size })),
    cleared: cleared && inEnglish(cleared),
    shown: shown && inEnglish(shown),
    accepted: accepted && {
      ...named(accepted.finding),
      reason: accepted.reason,
      user: accepted.user,
      at: accepted.at,
    },
  };
}

/** Those that hold a run come first, then by their largest effect. One that moves nothing has no effects. */
export function listFindings(published: Published, indices = published.indices()): ListedFinding[] {
  const { store } = published;
  const accepted = acceptances(store);
  const held = causesOfHolds(store).filter((one) => !accepted.has(keyOf(one)));
  const effects = indices.flatMap((name) =>
    (['reviews', 'levels'] as const).flatMap((kind) => {
      const ledger = published.ledger(name, kind);
      return judge(store, name, ledger?.entries ?? [], ledger);
    }),
  );
  const badDays = [...held, ...effects]
    .map(({ finding }) => finding)
    .filter(({ code }) => code === 'bad-day');
  const data = published.data();
  const inData = dataFindings(store, data)
    .flatMap(stretchesOf)
    .filter((finding) => !badDays.some((day) => isPartOf(finding, day)))
    .map((finding) => ({ id: idOf(finding), finding }));
  const all = new Map<string, FindingEffects>();
  for (const one of [...held, ...byFinding(effects), ...inData]) {
    const key = keyOf(one);
    all.set(key, { suspect: false, effects: [], accepted: accepted.get(key), ...all.get(key), ...one });
  }
  const heldKeys = new Set(held.map(keyOf));
  // No run weighs a finding that moves no result, but the data itself says whether a second vendor confirms it.
  for (const one of inData) {
    const listed = all.get(keyOf(one));
    if (listed?.effects.length === 0 && !heldKeys.has(keyOf(one)))
      listed.cleared = vendorOnFinding(data.closes?.moves ?? [], one.finding);
  }
  return [...all].map(([key, one]) => {
    const unheld = one.accepted ? 'accepted' : one.suspect ? 'suspect' : one.cleared ? 'cleared' : 'open';
    return { ...one, status: heldKeys.has(key) ? 'held' : unheld };
  });
}

/** With no ids, it accepts whatever holds a run, or else whatever makes a published result suspect. */
export function acceptFindings(published: Published, ids: readonly string[], reason: string): Acceptable[] {
  const all = listFindings(published);
  const unknown = ids.find((id) => !all.some((one) => one.id === id));
  if (unknown)
    throw new UsageError(
      `There is no finding ${unknown}.${didYouMean(
        unknown,
        all.map(({ id }) => id),
      )}`,
    );
  const wanted = all.some(({ status }) => status === 'held') ? 'held' : 'suspect';
  const chosen = all.filter(({ id, status }) =>
    ids.length > 0 ? ids.includes(id) && status !== 'accepted' : status === wanted,
  );
  for (const finding of chosen) accept(published.store, finding, reason);
  return chosen;
}
