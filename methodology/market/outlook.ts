import type { Day } from '../dates.js';
import type { SharesRow } from '../inputs.js';

/** The `shares` rows that a review takes in before they take effect. */
export interface Outlook {
  day: Day;
  /** The open after the review's effective date. */
  through: Day;
  /** A row counts if it was announced by `day`. One that gives no such date counts only with this. */
  unannounced: boolean;
}

export const isComing = ({ date, announced }: SharesRow, { day, through, unannounced }: Outlook): boolean =>
  date > day && date <= through && (announced ? announced <= day : unannounced);
