import { join } from 'node:path';
import { createAtomically, DamagedFile, listFolder, readIfPresent, sha256 } from './files.js';
import type { Objects } from './objects.js';

const seal = (body: string): string => `{"sha256":"${sha256(body)}","body":${body}}\n`;
const BODY_START = seal('').length - 2;

/** Numbered, immutable manifests, each sealed with its own hash. The highest number is the current one. */
export class Sequence<T> {
  constructor(
    private readonly folder: string,
    private readonly scratch: string,
    private readonly objects: Objects,
  ) {}

  path(number: number): string {
    return join(this.folder, `${String(number).padStart(6, '0')}.json`);
  }

  /** 0 when nothing is published. */
  lastNumber(): number {
    const last = listFolder(this.folder).findLast((name) => /^\d{6}\.json$/.test(name));
    return last ? parseInt(last, 10) : 0;
  }

  read(number: number): T {
    const text = readIfPresent(this.path(number))?.toString();
    if (text === undefined) throw new DamagedFile(this.path(number), 'is missing');
    const body = text.slice(BODY_START, -2);
    if (seal(body) !== text) throw new DamagedFile(this.path(number), 'does not match its hash');
    return JSON.parse(body) as T;
  }

  latest(): T | undefined {
    return this.findLast(() => true);
  }

  findLast(wanted: (manifest: T) => boolean): T | undefined {
    for (let number = this.lastNumber(); number > 0; number--) {
      const manifest = this.read(number);
      if (wanted(manifest)) return manifest;
    }
    return undefined;
  }

  /** False if another process took the number first: read its manifest and decide again. */
  publish(number: number, manifest: T): boolean {
    this.objects.sync();
    return createAtomically(this.scratch, this.path(number), seal(JSON.stringify(manifest)));
  }
}
