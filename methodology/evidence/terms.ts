// What a ledger keeps of the evidence. It lies beside the result, so evidence that comes late restates nothing.
import type { Notice } from '../../notices/notice.js';
import type { Day } from '../dates.js';
import type { Effect } from '../effects/effect.js';
import type { Currency } from '../inputs.js';

/** A period's levels against the official ones. */
export interface Witnessed {
  /** As it is read, such as `ipc@official`. */
  index: string;
  /** The hash of all that it was worked out from. */
  key: string;
  /** For each level of the period: our return less the official one in basis points, or null if it was not checked. */
  gaps: Partial<Record<Currency, (number | null)[]>>;
  /** The gaps that are findings, and the findings that they raise. */
  effects?: Effect[];
  /** Those that stand out from the rest of the gap, whether or not they are findings. */
  diagnoses?: { from: Day; to: Day; cause: Notice }[];
  /** The gap that no finding accounts for, in basis points, if it is above the threshold. */
  open?: { size: number; lacking?: 'members' | 'rules' };
}

export interface Evidenced {
  /** Of the findings behind it, those of a basis point or more. */
  effects?: Effect[];
  /** The same, where the rest of the data clears or joins any. */
  weighed?: Effect[];
  /** For levels, if the index has official ones. */
  witness?: Witnessed;
}

export const effectsIn = ({ effects = [], weighed = effects, witness }: Evidenced): Effect[] => [
  ...weighed,
  ...(witness?.effects ?? []),
];
