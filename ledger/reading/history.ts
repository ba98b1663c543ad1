// Earlier versions stay in the earlier ledgers.
import type { Entry, Ledger } from '../../store/results.js';
import type { Sequence } from '../../store/disk/sequence.js';

/** The result with that hash, as the latest ledger to hold it has it. */
export function entryWithContent(ledgers: Sequence<Ledger>, hash: string | undefined): Entry | undefined {
  const wanted = ({ content }: Entry): boolean => content === hash;
  return ledgers.findLast(({ entries }) => entries.some(wanted))?.entries.find(wanted);
}

/** The first of the last unbroken run of ledgers that hold something. */
export function firstHolding(
  ledgers: Sequence<Ledger>,
  holds: (ledger: Ledger) => boolean,
): Ledger | undefined {
  let first: Ledger | undefined;
  ledgers.findLast((ledger) => {
    if (holds(ledger)) first = ledger;
    return first !== undefined && first !== ledger;
  });
  return first;
}
