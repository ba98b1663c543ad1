import { type Day, isDay } from '../../methodology/dates.js';
import { DamagedFile, readIfPresent, sha256 } from '../disk/files.js';
import * as outbox from '../running/outbox.js';
import type { Store } from '../store.js';

type Check = (read: () => unknown) => void;

/** A folder that is gone or empty has been collected, and the files of earlier revisions may have been. */
function verifyDay(store: Store, day: Day, check: Check): void {
  const path = outbox.outboxPath(store, day);
  // In this order, a revision that is put out meanwhile is not taken for damage.
  const hasFiles = store.list(outbox.OUTBOX, day).length > 0;
  const last = outbox.revisionsOf(store, day).at(-1);
  const settled = last && !outbox.isWaiting(store, day, last) ? last : 0;
  const shown = readIfPresent(path)?.toString();
  const recorded = outbox.revisionsOf(store, day).map((one) => outbox.recordedRevision(store, day, one));
  const current = recorded.find((one) => one.revision >= settled && outbox.manifestText(one) === shown);

  for (const manifest of recorded.slice(-1)) check(() => outbox.textsOf(store, manifest));
  for (const manifest of recorded) {
    for (const file of manifest.files) {
      check(() => {
        const named = outbox.outboxPath(store, day, file.path);
        const content = readIfPresent(named);
        if (!content && manifest === current) throw new DamagedFile(named, 'is missing');
        if (content && sha256(content) !== file.sha256)
          throw new DamagedFile(named, 'does not match its hash');
      });
    }
  }
  if (shown !== undefined && !current) throw new DamagedFile(path, 'is not the one that was last delivered');
  if (shown === undefined && hasFiles && settled) throw new DamagedFile(path, 'is missing');
}

export function verifyOutbox(store: Store, check: Check): void {
  const days = new Set([...store.list(outbox.OUTBOX).filter(isDay), ...outbox.outboxDays(store)]);
  for (const day of days) check(() => verifyDay(store, day, check));
}
