import { readFileSync, statSync } from 'node:fs';
import { parse } from 'node:path';
import { Refusal, UsageError } from '../methodology/errors.js';
import { followingLists, withOfficialMembers } from '../methodology/official/rulebooks.js';
import { FOLLOWED } from '../methodology/results.js';
import { parseBuiltIn, parseWhatIf, RULEBOOK_LIMITS } from '../methodology/rules/parse.js';
import { resolveRulebook } from '../methodology/rules/resolve.js';
import { withEstimatedBursatilidad, type Rulebook, type Rulebooks } from '../methodology/rules/rulebook.js';
import type { RulebookFile } from '../methodology/rules/schema.js';
import { didYouMean } from '../methodology/suggest.js';
import { assetPath, readAsset } from '../store/assets.js';
import { readIfPresent, sha256 } from '../store/files.js';
import type { Store } from '../store/store.js';
import type { Job } from './job.js';

/** In the order they are listed, parents before their children. */
const FILES = [
  'ipc',
  'inmex',
  'leveraged',
  'compmx',
  'size-segments',
  'fibras',
  'market-makers',
  'imc30',
  'rentable',
  'sustentable',
  'bursa-optimo',
  'qvg',
  'habita',
  'sectors',
  'select-sectors',
  'activities',
  'adrs',
  'currencies',
];

let builtIn: Rulebooks | undefined;

/** The rulebooks as the build resolved them, with a hash of the files they came from. */
interface Resolved {
  digest: string;
  rulebooks: Rulebook[];
}

export const RESOLVED_FILE = 'dist/rulebooks.json';

/** Checking the files takes longer than a day's close, so the build's result is used for as long as they are unchanged. */
export function resolvedBuiltIns(earlier?: Resolved): Resolved {
  const files = FILES.map((name) => `data/rulebooks/${name}.yaml`);
  const digest = sha256(files.map(readAsset).join());
  return earlier?.digest === digest
    ? earlier
    : { digest, rulebooks: files.flatMap((file) => parseBuiltIn(file, readAsset(file))) };
}

export function builtInRulebooks(): Rulebooks {
  if (builtIn) return builtIn;
  const built = readIfPresent(assetPath(RESOLVED_FILE))?.toString();
  const { rulebooks } = resolvedBuiltIns(built ? (JSON.parse(built) as Resolved) : undefined);
  return (builtIn = new Map(rulebooks.map((rulebook) => [rulebook.id, rulebook])));
}

function readText(path: string): string {
  const found = statSync(path, { throwIfNoEntry: false });
  if (!found?.isFile()) throw new UsageError(`There is no rulebook file at ${path}.`);
  if (found.size > RULEBOOK_LIMITS.bytes)
    throw new Refusal(`${path} is larger than ${RULEBOOK_LIMITS.bytes / 1024} kB, the limit for a rulebook.`);
  const bytes = readFileSync(path);
  // Windows editors save UTF-16, with a mark that says so.
  const encoding = bytes[0] === 0xff ? 'utf-16le' : bytes[0] === 0xfe ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, '\n');
  } catch {
    throw new Refusal(`${path} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
}

/** Reads and checks a user's rulebook. */
export function readRulebook(path: string): RulebookFile {
  const defaultId = parse(path)
    .name.toLowerCase()
    .replace(/[^a-z0-9]+/g, '-')
    .replace(/^-|-$/g, '');
  return parseWhatIf(path, readText(path), defaultId, builtInRulebooks());
}

/** Keeps a user's rulebook in the store, where every worker can read it. */
export const storeRulebook = (store: Store, path: string): string =>
  store.objects.putJson(readRulebook(path));

export const whatIfRulebook = (store: Store, rules: string): Rulebook =>
  resolveRulebook(store.objects.readJson<RulebookFile>(rules), builtInRulebooks());

/** The built-in rulebooks, and after them the job's what-if, or those that follow the official lists. */
export function rulebooksOf(
  store: Store,
  { scope, rules, estimateBursatilidad }: Pick<Job, 'rules' | 'estimateBursatilidad'> & { scope?: string },
): Rulebooks {
  const own = [...builtInRulebooks().values(), ...(rules ? [whatIfRulebook(store, rules)] : [])];
  const all =
    scope === FOLLOWED
      ? [...own.map(withOfficialMembers), ...own.filter(({ formula }) => !formula).map(followingLists)]
      : own;
  return new Map(
    all.map((rulebook) => [
      rulebook.id,
      estimateBursatilidad ? withEstimatedBursatilidad(rulebook) : rulebook,
    ]),
  );
}

/** The ids that a list names, where `sector-*` stands for a family. */
export function checkIndexIds(
  ids: readonly string[],
  known: Iterable<string> = builtInRulebooks().keys(),
): string[] {
  const all = [...known];
  return ids.flatMap((id) => {
    const found = all.filter((one) => (id.endsWith('*') ? one.startsWith(id.slice(0, -1)) : one === id));
    if (found.length > 0) return found;
    const hint = id === 'irt' ? ' The IRT is the total return of ipc.' : didYouMean(id, all);
    throw new UsageError(`Unknown index "${id}".${hint} "bmv indices" lists them.`);
  });
}
