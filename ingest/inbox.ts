// Loads what is new in the inbox folder.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { StepControl } from '../ledger/job.js';
import { hashOfFile } from '../store/files.js';
import { Receipts, type Receipt } from '../store/inbox.js';
import type { Store } from '../store/store.js';

/** The part of temporal.yaml's `inbox` section that workers read, in milliseconds. */
export interface InboxSettings {
  folder: string;
  settleFor: number;
  waitFor: ('prices' | 'daily' | 'trades' | 'fx')[];
}

export interface InboxLoad {
  loaded: number;
  warnings: string[];
  /** A file that is still changing. Nothing is loaded meanwhile, since files that come together belong together. */
  unsettled?: string;
}

type Arrival = Omit<Receipt, 'sha256'>;

/** Hidden files, and the names that copying tools and spreadsheets give to unfinished ones. */
const IGNORED = /(^|\/)(\.|~\$)|\.(part|partial|filepart|crdownload|tmp)$/i;

export const inboxFolder = (store: Store, { folder }: InboxSettings): string => resolve(store.root, folder);

/** Every other file counts, so that one with a mistaken name is refused and not passed over. */
function arrivals(folder: string, receipts: Receipts): Arrival[] {
  const names = existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
  return names
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => !IGNORED.test(name))
    .sort()
    .flatMap((name) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      if (!stats?.isFile()) return [];
      // A copy can keep the old modification time, but never the time of the last change of status.
      const file = { name, size: stats.size, modified: stats.ctimeMs };
      const known = receipts.find(name);
      return known?.size === file.size && known.modified === file.modified ? [] : [file];
    });
}

async function waitToSettle(files: Arrival[], settleFor: number, control: StepControl): Promise<void> {
  const newest = files.reduce((time, { modified }) => Math.max(time, modified), 0);
  const settled = Math.min(newest, Date.now()) + settleFor;
  while (Date.now() < settled) {
    await control.checkpoint('making sure that new files are complete');
    await sleep(Math.min(200, settleFor));
  }
}

export async function loadInbox(
  store: Store,
  settings: InboxSettings,
  control: StepControl,
): Promise<InboxLoad> {
  const folder = inboxFolder(store, settings);
  const receipts = new Receipts(store);
  const seen = arrivals(folder, receipts);
  await waitToSettle(seen, settings.settleFor, control);
  // Listed again, since another run may have loaded some meanwhile.
  const files = arrivals(folder, receipts);
  const changing = files.find((file) => !seen.some((other) => isDeepStrictEqual(file, other)));
  if (changing) return { loaded: 0, warnings: [], unsettled: changing.name };

  const hashed: Receipt[] = [];
  for (const file of files) hashed.push({ ...file, sha256: await hashOfFile(join(folder, file.name)) });
  const paths = hashed
    .filter(({ name, sha256 }) => receipts.find(name)?.sha256 !== sha256)
    .map(({ name }) => join(folder, name));
  const result =
    paths.length > 0 ? await (await import('./load.js')).load(store, { paths }, control) : undefined;
  for (const receipt of hashed) receipts.keep(receipt);
  return { loaded: paths.length, warnings: result?.warnings.slice(0, 20) ?? [] };
}
