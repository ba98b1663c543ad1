import {
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  visit,
  type Document,
  type Node,
} from 'yaml';
import { cached } from '../collections.js';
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

/** The built-in rulebooks are under 5 kB and 8 levels deep. */
export const RULEBOOK_LIMITS = { bytes: 256 * 1024, nesting: 32, aliased: 2000 };

/** An upper bound read off the text, so that a pathological file is refused before the parser recurses into it. */
function nestingOf(text: string): number {
  let [brackets, deepest] = [0, 0];
  const indents: number[] = [];
  for (const line of text.split('\n').map((one) => one.replace(/(^|\s)#.*/, ''))) {
    const [lead = ''] = /^[\s?:-]*/.exec(line) ?? [];
    if (line.trim() === '') continue;
    const indent = line.search(/\S/);
    while ((indents.at(-1) ?? -1) >= indent) indents.pop();
    indents.push(indent);
    const inline = lead.match(/[?:-]\s/g)?.length ?? 0;
    deepest = Math.max(deepest, indents.length + inline + brackets);
    for (const [bracket] of line.matchAll(/[[\]{}]/g)) {
      brackets = Math.max(0, brackets + ('[{'.includes(bracket) ? 1 : -1));
      deepest = Math.max(deepest, indents.length + inline + brackets);
    }
  }
  return deepest;
}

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

/** The first alias that leads nowhere, into itself, or to more than a rulebook could need. */
function aliasMistake(document: Document): { offset: number; message: string } | undefined {
  const sizes = new Map<unknown, number>();
  const sizeOf = (node: Node): number =>
    cached(sizes, node, () => {
      let size = 0;
      visit(node, {
        Node: (_, part) => void (size += isAlias(part) ? sizeOf(part.resolve(document) as Node) : 1),
      });
      return size;
    });
  let mistake: ReturnType<typeof aliasMistake>;
  let copied = 0;
  visit(document, {
    Alias(_, alias, ancestors) {
      const target = alias.resolve(document);
      const name = `*${alias.source}`;
      let message: string | undefined;
      if (!target)
        message = `${name} names no anchor above it. Define &${alias.source} first, or put text that starts with * in quotes.`;
      else if (ancestors.includes(target))
        message = `${name} lies inside the block that it names, so it would repeat for ever.`;
      else if ((copied += sizeOf(target)) > RULEBOOK_LIMITS.aliased)
        message = `With ${name}, aliases copy more than ${RULEBOOK_LIMITS.aliased} values. Use fewer.`;
      mistake = message ? { offset: alias.range?.[0] ?? 0, message } : undefined;
      return mistake && visit.BREAK;
    },
  });
  return mistake;
}

/** Parses YAML or JSON and hands it to `read`, turning each mistake into `file:line: path: message`. */
function readYaml<T>(file: string, text: string, read: (value: unknown) => T): T {
  if (nestingOf(text) > RULEBOOK_LIMITS.nesting)
    throw new Refusal(`${file} is nested more than ${RULEBOOK_LIMITS.nesting} levels deep.`);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'silent' });
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const [syntax] = document.errors;
  if (syntax) throw new Refusal(`${at(syntax.pos[0])}: ${syntax.message}`);
  const alias = aliasMistake(document);
  if (alias) throw new Refusal(`${at(alias.offset)}: ${alias.message}`);
  const value: unknown = document.toJS({ maxAliasCount: -1 });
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
