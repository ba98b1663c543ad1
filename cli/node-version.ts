// Runs before anything else is loaded, so it imports nothing that an old Node lacks.
import { readFileSync } from 'node:fs';

const numbersOf = (version: string): number[] => (version.match(/\d+/g) ?? []).map(Number);

/** `range` is as package.json writes it: `^20.19.0 || >=22.12.0`. */
export function nodeRefusal(version: string, range: string): string | undefined {
  const [major = 0, minor = 0] = numbersOf(version);
  const terms = range.split('||').map((term) => {
    const [from = 0, fromMinor = 0] = numbersOf(term);
    const open = term.includes('>=');
    return {
      fits: major === from ? minor >= fromMinor : open && major > from,
      words: `${from}.${fromMinor} or ${open ? 'later' : `a later ${from}`}`,
    };
  });
  if (terms.some(({ fits }) => fits)) return undefined;
  return `bmv needs Node ${terms.map(({ words }) => words).join(', or ')}. This is Node ${version}.`;
}

export function supportedNodes(): string {
  const text = readFileSync(new URL('../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { engines: { node: string } }).engines.node;
}
