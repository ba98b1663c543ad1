// Loads what is new in the inbox folder.
import { basename, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { StepControl } from '../../ledger/job.js';
import { listSeries, unique } from '../../methodology/collections.js';
import { Refusal } from '../../methodology/errors.js';
import { keepReceipt, type Receipt } from '../../store/running/inbox.js';
import type { Store } from '../../store/store.js';
import { InboxMemory, listInbox, withHashes, type Arrival } from './files.js';
import { firstStalled } from './stalled.js';
import type { CloseRule, LoadResult } from '../request.js';

const MOST_WARNINGS = 20;

/** The part of temporal.yaml's `inbox` section that workers read, in milliseconds. */
export interface InboxSettings {
  folder: string;
  settleFor: number;
  waitFor: ('prices' | 'daily' | 'trades' | 'fx')[];
  close?: CloseRule;
}

export interface InboxLoad {
  loaded: number;
  warnings: string[];
  /** A file that is still changing, or has stalled. Nothing is loaded meanwhile, since files that come together belong together. */
  unsettled?: string;
}

/** A file that is new or has changed, and the earlier load of the same content. */
interface Sighting {
  file: Receipt;
  load?: Receipt;
}

export const inboxFolder = (store: Store, { folder }: InboxSettings): string => resolve(store.root, folder);

async function waitToSettle(files: Arrival[], settleFor: number, control: StepControl): Promise<void> {
  const newest = files.reduce((time, { modified }) => Math.max(time, modified), 0);
  const settled = Math.min(newest, Date.now()) + settleFor;
  while (Date.now() < settled) {
    await control.checkpoint('making sure that new files are complete');
    await sleep(Math.min(200, settleFor));
  }
}

/** When every file of several loads is written anew, the folder was restored or mirrored, and nothing was meant by it. */
function deliveredAgain(sightings: Sighting[], memory: InboxMemory, othersRemain: boolean): Sighting[] {
  const again = sightings.filter(({ file, load }) => load && memory.isDeliveredAgain(file, load));
  const loads = unique(again.map(({ load }) => load?.data?.version));
  return othersRemain || loads.length === 1 ? again : [];
}

/** Moving or gzipping a file needs no word. Anything else may have been meant as a delivery. */
function isTidying({ file, load }: Sighting): boolean {
  const plain = (name = ''): string => basename(name).replace(/\.gz$/i, '');
  if (file.name === load?.name) return file.modified === load.modified;
  return plain(file.name) === plain(load?.name) || file.writing === load?.writing;
}

function notesOn(again: Sighting[], passedOver: Sighting[]): string[] {
  const names = (some: Sighting[]): string =>
    listSeries(
      some.map(({ file }) => file.name),
      5,
    );
  const doubtful = passedOver.filter((sighting) => !isTidying(sighting));
  return [
    again.length > 0 && `Delivered again, and so loaded over any later correction: ${names(again)}.`,
    doubtful.length > 0 &&
      `Passed over, because the same content was loaded before: ${names(doubtful)}. To load it again, use "bmv load".`,
  ].filter((note) => note !== false);
}

/** `run` goes into the audit trail. A run that can still wait does so for a refused file that ends abruptly. */
export async function loadInbox(
  store: Store,
  settings: InboxSettings,
  control: StepControl,
  run?: string,
  canWait = false,
): Promise<InboxLoad> {
  const folder = inboxFolder(store, settings);
  const before = new InboxMemory(store);
  const seen = listInbox(folder).filter((file) => !before.hasSeen(file));
  if (seen.length === 0) return { loaded: 0, warnings: [] };
  await waitToSettle(seen, settings.settleFor, control);
  // Listed again, since another run may have loaded some meanwhile.
  const [memory, all] = [new InboxMemory(store), listInbox(folder)];
  const files = all.filter((file) => !memory.hasSeen(file));
  const changing = files.find((file) => !seen.some((other) => isDeepStrictEqual(file, other)));
  if (changing) return { loaded: 0, warnings: [], unsettled: changing.name };

  const sightings: Sighting[] = [];
  for (const arrival of files) {
    const file = await withHashes(folder, arrival);
    sightings.push({ file, load: memory.loadOf(file) });
  }
  const again = deliveredAgain(sightings, memory, all.length > files.length);
  const wanted = sightings.filter((sighting) => !sighting.load || again.includes(sighting));
  const passedOver = sightings.filter((sighting) => !wanted.includes(sighting));

  const request = { paths: wanted.map(({ file }) => join(folder, file.name)), close: settings.close, run };
  let result: LoadResult | undefined;
  try {
    if (wanted.length > 0) result = await (await import('../load.js')).load(store, request, control);
  } catch (error) {
    const unsettled =
      canWait &&
      error instanceof Refusal &&
      (await firstStalled(
        folder,
        wanted.map(({ file }) => file),
      ));
    if (unsettled) return { loaded: 0, warnings: [], unsettled };
    throw error;
  }
  const data = result?.version
    ? { version: result.version, hash: store.data.sealed(result.version).hash }
    : undefined;
  for (const { file } of wanted) keepReceipt(store, { ...file, data });
  for (const { file, load } of passedOver)
    keepReceipt(store, {
      ...file,
      data: load?.data,
      copyOf: load?.name === file.name ? undefined : load?.name,
    });
  const warnings = [...notesOn(result?.changed ? again : [], passedOver), ...(result?.warnings ?? [])];
  return { loaded: wanted.length, warnings: warnings.slice(0, MOST_WARNINGS) };
}
