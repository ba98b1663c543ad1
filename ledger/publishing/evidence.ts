// Sets a step's results against the evidence, once they are calculated. None of it is among their reads: a list or an
// official level that comes later makes nothing stale and calculates nothing again, and the next run takes it up.
import { cached } from '../../methodology/collections.js';
import { Scales } from '../../methodology/evidence/weigh.js';
import { Market } from '../../methodology/market/market.js';
import { followedBy } from '../../methodology/official/rulebooks.js';
import { FOLLOWED, OFFICIAL } from '../../methodology/results.js';
import { clear } from '../../store/acceptances.js';
import type { Entry, LedgerKind } from '../../store/results.js';
import type { JobInputs } from '../inputs/job-inputs.js';
import type { LoadedMarket } from '../inputs/market-data.js';

const scales = new WeakMap<LoadedMarket, Scales>();

function weighed({ loaded }: JobInputs, entry: Entry): Entry {
  const { effects } = entry;
  const create = (): Scales => new Scales(new Market(loaded.data), loaded.manifest.closes?.moves);
  const own = effects && cached(scales, loaded, create).weigh(effects);
  const differs = JSON.stringify(own) !== JSON.stringify(effects);
  return { ...entry, weighed: differs ? own : undefined, witness: undefined };
}

/** `previous` is what the ledger has published. A what-if has other rules, so no official level is its witness. */
export async function setAgainstEvidence(
  inputs: JobInputs,
  { index, kind }: { index: string; kind: LedgerKind },
  drafted: readonly Entry[],
  previous: readonly Entry[],
): Promise<Entry[]> {
  const { store, job, loaded } = inputs;
  const entries = drafted.map((entry) => weighed(inputs, entry));
  if (![OFFICIAL, FOLLOWED].includes(job.scope) || kind === 'watchlists') return entries;
  const official = loaded.data.rowsWhere('official_levels', 'index', followedBy(index));
  const name = `${job.scope} ${index} ${kind}`;
  // A single level only says where the index starts.
  if (official[0]?.date === official.at(-1)?.date) {
    clear(store, name, []);
    return entries;
  }
  const { confirmedByLevels, witnessPeriods } = await import('./witness.js');
  clear(store, name, confirmedByLevels(inputs, index, entries, official));
  return kind === 'levels' ? witnessPeriods(inputs, index, entries, previous, official) : entries;
}
