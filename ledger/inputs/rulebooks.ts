import { createRequire } from 'node:module';
import { UsageError } from '../../methodology/errors.js';
import { followingLists, withOfficialMembers } from '../../methodology/official/rulebooks.js';
import { FOLLOWED } from '../../methodology/results.js';
import type * as Parser from '../../methodology/rules/parse.js';
import {
  withEstimatedBursatilidad,
  type Rulebook,
  type Rulebooks,
} from '../../methodology/rules/rulebook.js';
import { didYouMean } from '../../notices/suggest.js';
import { assetPath, readAsset } from '../../store/assets.js';
import { readIfPresent, sha256 } from '../../store/disk/files.js';
import type { Job } from '../job.js';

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

/** The build's result is used while the files are unchanged, which spares the parser: 6% off a replay with nothing changed. */
export function builtInRulebooks(): Rulebooks {
  if (builtIn) return builtIn;
  const built = JSON.parse(readIfPresent(assetPath(RESOLVED_FILE))?.toString() ?? 'null') as Resolved | null;
  const { rulebooks } = built?.digest === digestOfFiles() ? built : resolveBuiltIns();
  return (builtIn = new Map(rulebooks.map((rulebook) => [rulebook.id, rulebook])));
}

/** The built-in rulebooks, and after them the job's what-if, or those that follow the official lists. */
export function rulebooksOf(
  { scope, estimateBursatilidad }: Partial<Pick<Job, 'scope' | 'estimateBursatilidad'>>,
  whatIf: Rulebook | undefined,
): Rulebooks {
  const own = [...builtInRulebooks().values(), ...(whatIf ? [whatIf] : [])];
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
