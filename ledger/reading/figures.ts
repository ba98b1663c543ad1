// What an answer is made from. `Published` notes each as it hands it out, and the gate marks the answer by them.
import type { Effect } from '../../methodology/effects/effect.js';
import type { Notice, Text } from '../../notices/notice.js';
import type { Entry, Ledger } from '../../store/results.js';
import type { Days } from './effects.js';

export type Figure =
  /** `warnings` are the snapshot's own. */
  | { kind: 'reviews'; name: string; entry: Entry; warnings?: readonly Notice[] }
  | { kind: 'levels'; name: string; days: Days }
  | { kind: 'watchlists'; name: string; entry: Entry }
  | { kind: 'month-end'; scope: string; entry: Entry }
  /** A month-end or a watchlist that was worked out when read, from what it read of that data version. */
  | { kind: 'on-demand'; month: string; dataVersion: number; reads: string[] }
  /** A basket valued on data that no run has judged, with the effects of that data's findings. */
  | { kind: 'basket'; name: string; effects: Effect[] };

export interface Trail {
  /** The figures that the answer gives. All their notices go with it. */
  given: Figure[];
  /** Those that it only rests on, which pass on their marks alone. */
  behind: Figure[];
  /** The indices that were asked for, with or without an answer. */
  asked: Set<string>;
  said: Text[];
  /** The newest ledgers, by path: a question reads each many times. */
  ledgers: Map<string, Ledger | undefined>;
}

export const emptyTrail = (): Trail => ({
  given: [],
  behind: [],
  asked: new Set(),
  said: [],
  ledgers: new Map(),
});

/** Each is present only if true. */
export interface Marks {
  /** It rests on an open finding above the threshold. */
  suspect?: true;
  /** A run has kept back what would replace or continue it. */
  held?: true;
  /** Something that it was calculated from has changed since. */
  stale?: true;
}

export const MARKS = ['suspect', 'held', 'stale'] as const;
