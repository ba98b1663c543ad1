// A data version keeps the built-in rules that it was made under, and is always calculated and read with those.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { cached } from '../../methodology/collections.js';
import { assetPath } from '../assets.js';
import type { DataManifest } from '../data/manifest.js';
import type { Store } from '../store.js';
import { builtInRules, shippedRules, type BuiltInRules, type StoredRules } from './shipped.js';

const earlier = new Map<string, BuiltInRules>();

/** Formats 1 and 2 kept no rules, so the package has those of the releases that wrote them. */
function rulesOfFormat(format: number): BuiltInRules {
  const path = assetPath(`data/released/rules-of-format-${Math.min(format, 2)}.json.gz`);
  return cached(earlier, path, () =>
    builtInRules(JSON.parse(gunzipSync(readFileSync(path)).toString()) as StoredRules),
  );
}

export const hasShippedRules = ({ builtIn }: DataManifest): boolean =>
  builtIn?.digest === shippedRules().digest;

export function rulesOfVersion(store: Store, version: number): BuiltInRules {
  const manifest = store.data.read(version);
  const { builtIn } = manifest;
  if (!builtIn) return rulesOfFormat(store.data.sealed(version).format);
  if (hasShippedRules(manifest)) return shippedRules();
  return cached(earlier, builtIn.digest, () => builtInRules(store.objects.readJson(builtIn.object)));
}

export function keepShippedRules(store: Store): DataManifest['builtIn'] {
  const { digest, stored } = shippedRules();
  return { digest, object: store.objects.putJson(stored) };
}
