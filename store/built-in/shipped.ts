// The rules that come with this release.
import { createRequire } from 'node:module';
import type { HolidayRule } from '../../methodology/calendar.js';
import type { PolicyChanges } from '../../methodology/policy.js';
import type * as Parser from '../../methodology/rules/parse.js';
import type { Rulebook, Rulebooks } from '../../methodology/rules/rulebook.js';
import { assetPath, readAsset } from '../assets.js';
import { readIfPresent, sha256 } from '../disk/files.js';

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

/** A release's rulebooks, policies and holidays, as a store keeps them. Later releases read these, so add only optional fields. */
export interface StoredRules {
  rulebooks: Rulebook[];
  policies: PolicyChanges;
  holidays: HolidayRule[];
}

export interface BuiltInRules {
  digest: string;
  stored: StoredRules;
  rulebooks: Rulebooks;
}

export const builtInRules = (stored: StoredRules): BuiltInRules => ({
  digest: sha256(JSON.stringify(stored)).slice(0, 16),
  stored,
  rulebooks: new Map(stored.rulebooks.map((rulebook) => [rulebook.id, rulebook])),
});

/** The rulebooks as the build resolved them, with a hash of the files they came from. */
interface Resolved {
  digest: string;
  rulebooks: Rulebook[];
}

export const RESOLVED_FILE = 'dist/rulebooks.json';

const PATHS = FILES.map((name) => `data/rulebooks/${name}.yaml`);
const digestOfFiles = (): string => sha256(PATHS.map(readAsset).join());

export function resolveBuiltIns(): Resolved {
  const parser = createRequire(import.meta.url)(
    assetPath('dist/methodology/rules/parse.js'),
  ) as typeof Parser;
  return {
    digest: digestOfFiles(),
    rulebooks: PATHS.flatMap((file) => parser.parseBuiltIn(file, readAsset(file))),
  };
}

let shipped: BuiltInRules | undefined;

/** The build's result is used while the files are unchanged, which spares the parser: 6% off a replay with nothing changed. */
export function shippedRules(): BuiltInRules {
  if (shipped) return shipped;
  const built = JSON.parse(readIfPresent(assetPath(RESOLVED_FILE))?.toString() ?? 'null') as Resolved | null;
  return (shipped = builtInRules({
    rulebooks: (built?.digest === digestOfFiles() ? built : resolveBuiltIns()).rulebooks,
    policies: JSON.parse(readAsset('data/policies.json')) as PolicyChanges,
    holidays: JSON.parse(readAsset('data/holidays.json')) as HolidayRule[],
  }));
}
