import { isMap, isNode, isScalar, isSeq, type Document } from 'yaml';
import { Refusal } from '../errors.js';
import { OFFICIAL } from '../results.js';
import {
  checked,
  resolveRulebook,
  RulebookMistakes,
  unknownName,
  type Mistake,
  type Path,
} from './resolve.js';
import { parentsOf, underlyingOf, type Rulebook, type Rulebooks } from './rulebook.js';
import { familySchema, rulebookSchema, type RulebookFile } from './schema.js';
import { parseYaml } from './yaml.js';

export { YAML_LIMITS as RULEBOOK_LIMITS } from './yaml.js';

/** Where a path points, or the nearest place above it that the file has. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const part of path) {
    const pair = isMap(node)
      ? node.items.find(({ key }) => isScalar(key) && String(key.value) === part)
      : undefined;
    const next = isSeq(node) && typeof part === 'number' ? node.items[part] : pair?.value;
    const marker = pair?.key ?? next;
    if (!isNode(marker)) break;
    [node, offset] = [next, marker.range?.[0] ?? offset];
  }
  return offset;
}

/** Parses YAML or JSON and hands it to `read`, turning each mistake into `file:line: path: message`. */
function readYaml<T>(file: string, text: string, read: (value: unknown) => T): T {
  const { value, document, at } = parseYaml(file, text);
  try {
    return read(value);
  } catch (error) {
    if (!(error instanceof RulebookMistakes)) throw error;
    const describe = ({ path, message }: Mistake): string =>
      [at(offsetOf(document, path)), path.map(String).join('.'), message].filter(Boolean).join(': ');
    throw new Refusal(error.mistakes.slice(0, 20).map(describe).join('\n'));
  }
}

/** The indices of one file under data/rulebooks. */
export function parseBuiltIn(file: string, text: string): Rulebook[] {
  return readYaml(file, text, (value) => {
    if (!Object.hasOwn(value as object, 'family'))
      return [resolveRulebook(checked(rulebookSchema, value), new Map())];
    const { family, ...shared } = checked(familySchema, value);
    return family.map(({ id, name, nameEs, formula, later, ...own }) => {
      const dated = later && { later: [...(shared.later ?? []), ...later] };
      return resolveRulebook({ ...shared, id, name, nameEs, formula, ...dated }, new Map(), own);
    });
  });
}

function checkReferences(rulebook: Rulebook, file: RulebookFile, builtIn: Rulebooks): void {
  const mistakes: Mistake[] = [];
  if (builtIn.has(rulebook.id) || rulebook.id === OFFICIAL) {
    const message = `"${rulebook.id}" is taken. Give the what-if an id of its own, and name the index it changes under "extends".`;
    mistakes.push({ path: ['id'], message });
  }
  const baskets = [...builtIn.values()].filter(({ formula }) => !formula).map(({ id }) => id);
  const blocks = [
    { path: [] as Path, universe: file.universe },
    ...(['earlier', 'later'] as const).flatMap((key) =>
      (file[key] ?? []).map(({ universe }, i) => ({ path: [key, i], universe })),
    ),
  ];
  for (const { path, universe: { parent } = {} } of blocks) {
    if (parent === undefined || baskets.includes(parent)) continue;
    const message = [rulebook.id, 'self'].includes(parent)
      ? `${rulebook.id} cannot be its own parent. Name the built-in index whose members it draws on.`
      : unknownName('index', parent, baskets);
    mistakes.push({ path: [...path, 'universe', 'parent'], message });
  }
  const parents = blocks.map(({ universe }) => universe?.parent);
  for (const id of [parentsOf(rulebook), underlyingOf(rulebook) ?? []].flat()) {
    if (baskets.includes(id) || parents.includes(id)) continue;
    mistakes.push({
      path: file.formula ? ['formula', 'underlying'] : ['selection'],
      message: unknownName('index', id, baskets),
    });
  }
  if (mistakes.length > 0) throw new RulebookMistakes(mistakes);
}

/** A user's rulebook, checked in full. Without an id of its own it takes `defaultId`. */
export function parseWhatIf(file: string, text: string, defaultId: string, builtIn: Rulebooks): RulebookFile {
  return readYaml(file, text, (value) => {
    if (!value || typeof value !== 'object' || Array.isArray(value)) {
      throw new RulebookMistakes([
        { path: [], message: 'A rulebook is a mapping with keys such as id, extends and caps.' },
      ]);
    }
    const parsed = checked(rulebookSchema, { id: defaultId, ...value });
    checkReferences(resolveRulebook(parsed, builtIn), parsed, builtIn);
    return parsed;
  });
}
