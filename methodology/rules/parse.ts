import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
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
export const RULEBOOK_LIMITS = { bytes: 256 * 1024, nesting: 32 };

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

/** Parses YAML or JSON and hands it to `read`, turning each mistake into `file:line: path: message`. */
function readYaml<T>(file: string, text: string, read: (value: unknown) => T): T {
  if (nestingOf(text) > RULEBOOK_LIMITS.nesting)
    throw new Refusal(`${file} is nested more than ${RULEBOOK_LIMITS.nesting} levels deep.`);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'silent' });
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  const [syntax] = document.errors;
  if (syntax) throw new Refusal(`${at(syntax.pos[0])}: ${syntax.message}`);
  let value: unknown;
  try {
    value = document.toJS();
    // An alias of its own parent would be followed for ever.
    JSON.stringify(value);
  } catch (error) {
    throw new Refusal(`${file}: ${(error as Error).message.split('\n')[0]}`);
  }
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
    return family.map(({ id, name, nameEs, formula, ...own }) =>
      resolveRulebook({ ...shared, id, name, nameEs, formula }, new Map(), own),
    );
  });
}

function checkReferences(rulebook: Rulebook, file: RulebookFile, builtIn: Rulebooks): void {
  const mistakes: Mistake[] = [];
  if (builtIn.has(rulebook.id) || rulebook.id === OFFICIAL) {
    const message = `"${rulebook.id}" is taken. Give the what-if an id of its own, and name the index it changes under "extends".`;
    mistakes.push({ path: ['id'], message });
  }
  const baskets = [...builtIn.values()].filter(({ formula }) => !formula).map(({ id }) => id);
  for (const id of [parentsOf(rulebook), underlyingOf(rulebook) ?? []]
    .flat()
    .filter((one) => !baskets.includes(one))) {
    const path =
      file.universe?.parent === id
        ? ['universe', 'parent']
        : file.formula
          ? ['formula', 'underlying']
          : ['selection'];
    mistakes.push({ path, message: unknownName('index', id, baskets) });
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
