// Reads users' YAML within limits, so that no file can exhaust the stack, the memory or the user's patience.
import {
  isAlias,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  CST,
  visit,
  type Document,
  type Node,
  type YAMLError,
} from 'yaml';
import { cached } from '../collections.js';
import { Refusal } from '../errors.js';

/** The built-in rulebooks are under 5 kB and 8 levels deep. */
export const YAML_LIMITS = { bytes: 256 * 1024, nesting: 32, tokens: 10_000, aliased: 2000 };

export interface YamlFile {
  value: unknown;
  document: Document;
  /** `file:line` of an offset in the text. */
  at: (offset: number) => string;
}

/** The parser's first stage does not recurse, so it can measure what the second could not survive. */
function checkSize(file: string, text: string): void {
  const parser = new Parser();
  let tokens = 0;
  for (const token of new Lexer().lex(text)) {
    Array.from(parser.next(token));
    // A plain scalar comes as a marker, which counts, and then its text, which has no type.
    if (!['space', 'newline', 'comment', null].includes(CST.tokenType(token))) tokens++;
    if (tokens > YAML_LIMITS.tokens)
      throw new Refusal(`${file} has more than ${YAML_LIMITS.tokens} values and signs.`);
    // The stack also holds the document and the value being read.
    if (parser.stack.length > YAML_LIMITS.nesting + 2)
      throw new Refusal(`${file} is nested more than ${YAML_LIMITS.nesting} levels deep.`);
  }
}

/** Refuses the first alias that leads nowhere, into itself, or to more than a file could need. */
function checkAliases(document: Document, at: YamlFile['at']): void {
  const anchors = new Map<string, Node>();
  const sizes = new Map<Node, number>();
  const sizeOf = (node: Node): number =>
    cached(sizes, node, () => {
      let size = 0;
      visit(node, { Node: (_, part) => void (size += isAlias(part) ? sizeOf(part) : 1) });
      return size;
    });
  let copied = 0;
  visit(document, {
    Value(_, node) {
      if (node.anchor) anchors.set(node.anchor, node);
    },
    Alias(_, alias, ancestors) {
      const { source } = alias;
      const refusal = (message: string): Refusal => new Refusal(`${at(alias.range?.[0] ?? 0)}: ${message}`);
      const target = anchors.get(source);
      if (!target) {
        throw refusal(
          `*${source} names no anchor above it. Define &${source} first, or put text that starts with * in quotes.`,
        );
      }
      if (ancestors.includes(target))
        throw refusal(`*${source} lies inside the block that it names, so it would repeat for ever.`);
      sizes.set(alias, sizeOf(target));
      if ((copied += sizeOf(target)) > YAML_LIMITS.aliased)
        throw refusal(`With *${source}, aliases copy more than ${YAML_LIMITS.aliased} values. Use fewer.`);
    },
  });
}

/** The parser's own messages may quote the text, so a file that may hold a secret gives its own `describe`. */
export function parseYaml(
  file: string,
  text: string,
  describe = ({ message }: YAMLError): string => message,
): YamlFile {
  checkSize(file, text);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, prettyErrors: false, logLevel: 'error' });
  const at = (offset: number): string => `${file}:${lineCounter.linePos(offset).line}`;
  // The parser only warns of a tag such as !env, and then reads its argument as the value.
  const [mistake] = [...document.errors, ...document.warnings.filter(({ code }) => code.startsWith('TAG'))];
  if (mistake) throw new Refusal(`${at(mistake.pos[0])}: ${describe(mistake)}`);
  checkAliases(document, at);
  return { value: document.toJS({ maxAliasCount: -1 }), document, at };
}
