// Keeps track of who gave the closes that findings doubt, so that another vendor's can confirm them.
import { basename } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { unique } from '../../methodology/collections.js';
import { latest, LONG_AGO, type Day } from '../../methodology/dates.js';
import { daysInDoubt } from '../../methodology/evidence/moves.js';
import {
  isOfCloses,
  isSameMove,
  moveOf,
  OWN,
  UNKNOWN,
  vendorOnMove,
  type Move,
  type SourcedMove,
  type VendorFile,
} from '../../methodology/evidence/vendors.js';
import type { Finding } from '../../methodology/findings.js';
import { inEnglish } from '../../notices/words.js';
import { namedQuery } from '../../store/assets.js';
import type { CloseSources, DataManifest } from '../../store/data/manifest.js';
import { dataFindings, lastLoadedDay } from '../../store/data/versions.js';
import type { Store } from '../../store/store.js';
import { createTable } from '../context.js';
import type { PendingLoad } from '../merge/pending.js';
import { sourceOf } from '../vendors/source.js';

const isVendor = (source: string): boolean => source !== OWN && source !== UNKNOWN;

const movesIn = (findings: readonly Finding[]): Move[] =>
  findings.filter(isOfCloses).flatMap((finding) => daysInDoubt(finding).map((day) => moveOf(finding, day)));

const reaching = (reach: CloseSources['reach'], day: Day): string[] =>
  Object.entries(reach).flatMap(([source, last]) => (last >= day ? source : []));

function sourcesIn(version: DataManifest | undefined): CloseSources {
  const last = version && lastLoadedDay(version);
  return version?.closes ?? { reach: last ? { [UNKNOWN]: last } : {}, moves: [] };
}

/** The load's files of closes, by their ids. */
function filesOfCloses(load: PendingLoad): Map<number, VendorFile> {
  return new Map(
    load.filesOf('daily').flatMap(({ id, file, layout, rows, isForeign }) => {
      if (!layout || rows === 0 || isForeign) return [];
      const restates = layout.vendor?.restatedBy !== undefined;
      return [[id, { vendor: sourceOf(layout), file: basename(file.path), restates }] as const];
    }),
  );
}

async function movesOfFiles(
  load: PendingLoad,
  doubted: readonly Move[],
): Promise<(Move & { file: number })[]> {
  const days = doubted.map(({ series, day }) => ({ series, date: day }));
  await createTable(load, 'doubted', { series: 'VARCHAR', date: 'DATE' }, days);
  await load.db.run(`CREATE OR REPLACE VIEW drafted_daily AS ${load.draft.query('daily')}`);
  return load.db.rows(namedQuery('checks/file-moves'));
}

/** The sources of a drafted version that has these findings, and a line for each move that the load confirms. */
export async function traceCloses(
  store: Store,
  load: PendingLoad,
  findings: readonly Finding[],
): Promise<{ closes: CloseSources; confirmed: string[] }> {
  const { base } = load.draft;
  const before = sourcesIn(base);
  const files = filesOfCloses(load);
  const sources = unique([...files.values()].map(({ vendor }) => vendor));
  if (load.has('trades') && !sources.includes(OWN)) sources.push(OWN);
  const reach = { ...before.reach };
  for (const source of sources)
    reach[source] = latest(reach[source] ?? LONG_AGO, load.draft.lastDay() ?? LONG_AGO);

  const doubted = movesIn(findings);
  if (doubted.length === 0 || Object.keys(reach).every((source) => source === OWN))
    return { closes: { reach, moves: [] }, confirmed: [] };
  const stored = base ? movesIn(dataFindings(store, base)) : [];
  const inFiles = files.size > 0 ? await movesOfFiles(load, doubted) : [];

  const traced = doubted.map((move): SourcedMove => {
    const showing = inFiles.flatMap((one) => (isSameMove(one, move) && files.get(one.file)) || []);
    const bringers = showing.some(({ vendor }) => vendor === OWN) ? [OWN] : sources;
    const isStored = stored.some((one) => isSameMove(one, move));
    const known = before.moves.find((one) => isSameMove(one, move)) ?? {
      ...move,
      origins: unique([...reaching(before.reach, move.day), ...(isStored ? [] : bringers)]),
      shownBy: [],
    };
    const all = [...known.shownBy, ...showing.filter(({ vendor }) => isVendor(vendor))];
    return {
      ...known,
      shownBy: all.filter((one) => one === all.find(({ vendor }) => vendor === one.vendor)),
    };
  });
  const moves = traced.filter(
    ({ day, origins, shownBy }) => shownBy.length > 0 || !isDeepStrictEqual(origins, reaching(reach, day)),
  );
  const confirmed = findings.flatMap((finding) =>
    daysInDoubt(finding).flatMap((day) => {
      const by = !vendorOnMove(before.moves, finding, day) && vendorOnMove(moves, finding, day);
      return by ? `${finding.series} on ${day}: ${inEnglish(by)} The next run takes that up.` : [];
    }),
  );
  return { closes: { reach, moves }, confirmed };
}

/** Whether files that change no row still confirm a move, which is worth a data version. */
export async function confirmsAny(store: Store, load: PendingLoad): Promise<boolean> {
  const { base } = load.draft;
  if (!base || ![...filesOfCloses(load).values()].some(({ vendor }) => isVendor(vendor))) return false;
  return (await traceCloses(store, load, dataFindings(store, base))).confirmed.length > 0;
}
