// What a second vendor's closes say of a move.
import { notice, type Notice } from '../../notices/notice.js';
import type { Day } from '../dates.js';
import { factorOf } from '../effects/effect.js';
import type { Finding } from '../findings.js';
import { daysInDoubt } from './moves.js';

/** The source of a table of the user's own. It may be an export of the store, so it confirms nothing. */
export const OWN = 'own';
/** The source of a download whose vendor cannot be told, and of an older store's closes. It may be any vendor. */
export const UNKNOWN = 'unknown';
/** Two vendors' moves are the same within this. */
const SAME_MOVE = 0.01;

export interface VendorFile {
  vendor: string;
  file: string;
  /** Its vendor takes splits out of earlier closes, so a move that it shows is no split. */
  restates: boolean;
}

/** A close over the one before. */
export interface Move {
  series: string;
  day: Day;
  factor: number;
}

export interface SourcedMove extends Move {
  /** Every source that may have brought it into the store. */
  origins: string[];
  /** The first file of each vendor that has both closes. */
  shownBy: VendorFile[];
}

export const isSameMove = (a: Move, b: Move): boolean =>
  a.series === b.series && a.day === b.day && Math.abs(Math.log(a.factor / b.factor)) < SAME_MOVE;

/** A move that does not fit its event is left out: there the event is in doubt, and no close can speak for it. */
export const isOfCloses = ({ spoils }: Finding): boolean => spoils === 'jump' || spoils === 'spike';

export const moveOf = (finding: Finding, day: Day): Move => ({
  series: finding.series ?? '',
  day,
  factor: factorOf(finding),
});

export function vendorOnMove(moves: readonly SourcedMove[], finding: Finding, day: Day): Notice | undefined {
  const move = isOfCloses(finding) && moves.find((one) => isSameMove(one, moveOf(finding, day)));
  if (!move) return undefined;
  const { origins, shownBy } = move;
  // Any number of vendors that give closes as traded would show the same unrecorded split.
  if (finding.spoils === 'jump' && !shownBy.some(({ restates }) => restates)) return undefined;
  const isNew = ({ vendor }: VendorFile): boolean => !origins.includes(vendor) && !origins.includes(UNKNOWN);
  const second = shownBy.find(isNew) ?? shownBy[1];
  return second && notice('cleared.vendor', { vendor: second.vendor, file: second.file });
}

/** A finding of several days is cleared only if each is. */
export function vendorOnFinding(moves: readonly SourcedMove[], finding: Finding): Notice | undefined {
  const verdicts = daysInDoubt(finding).map((day) => vendorOnMove(moves, finding, day));
  return verdicts.every(Boolean) ? verdicts[0] : undefined;
}
