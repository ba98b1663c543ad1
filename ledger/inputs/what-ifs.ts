// Users' own rulebooks. Checking one takes zod and the YAML parser, which other runs need not wait for.
import { readFileSync, statSync } from 'node:fs';
import { parse } from 'node:path';
import { Refusal, UsageError } from '../../methodology/errors.js';
import { parseWhatIf, RULEBOOK_LIMITS } from '../../methodology/rules/parse.js';
import { resolveRulebook } from '../../methodology/rules/resolve.js';
import type { Rulebook } from '../../methodology/rules/rulebook.js';
import type { RulebookFile } from '../../methodology/rules/schema.js';
import type { Store } from '../../store/store.js';
import { builtInRulebooks } from './rulebooks.js';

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

export const whatIfRulebook = (store: Store, rules: string, builtIn = builtInRulebooks()): Rulebook =>
  resolveRulebook(store.objects.readJson<RulebookFile>(rules), builtIn);
