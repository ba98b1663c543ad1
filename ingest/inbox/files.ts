// Tells a delivery to the inbox from housekeeping in it.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { auditOf } from '../../store/data/audit.js';
import { hashOfFile } from '../../store/disk/files.js';
import { allReceipts, isBacked, type Receipt } from '../../store/running/inbox.js';
import type { Store } from '../../store/store.js';

export type Arrival = Required<Pick<Receipt, 'name' | 'size' | 'modified' | 'writing' | 'folder'>>;

/** Every other file counts, so that one with a mistaken name is refused and not passed over. */
const NOT_DATA = [
  // Hidden files, and the names that copying tools and spreadsheets give to unfinished ones.
  /(^|\/)(\.|~\$|_temporary\/)|\.(part|partial|filepart|crdownload|tmp)$/i,
  // Markers and checksums that come with a delivery.
  /(^|\/)(_[^./]*|success|done|ready|(md5|sha\d+)sums(\.txt)?|readme(\.\w+)?|thumbs\.db|desktop\.ini)$/i,
  /\.(md5|md5sum|sha\d*|sha\d+sum|crc|sig|done|ok|ready|success|complete|flag|trg|lock)$/i,
];

export function listInbox(folder: string): Arrival[] {
  if (!existsSync(folder)) return [];
  const inbox = statSync(folder);
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((name) => name.replaceAll(sep, '/'))
    .filter((name) => !NOT_DATA.some((pattern) => pattern.test(name)))
    .sort()
    .flatMap((name) => {
      const stats = statSync(join(folder, name), { throwIfNoEntry: false });
      if (!stats?.isFile()) return [];
      // A copy can keep the old modification time, but never the time of the last change of status.
      const { size, ctimeMs: modified, mtimeMs, ino } = stats;
      return [
        { name, size, modified, writing: `${ino} ${mtimeMs}`, folder: `${inbox.ino} ${inbox.birthtimeMs}` },
      ];
    });
}

/** Undefined if it is not gzip after all, which the loader will say. */
async function hashUnzipped(path: string): Promise<string | undefined> {
  const hash = createHash('sha256');
  return pipeline(createReadStream(path), createGunzip(), hash).then(
    () => hash.digest('hex'),
    () => undefined,
  );
}

export async function withHashes(folder: string, file: Arrival): Promise<Receipt> {
  const path = join(folder, file.name);
  const content = /\.gz$/i.test(path) ? await hashUnzipped(path) : undefined;
  return { ...file, sha256: await hashOfFile(path), content };
}

const sameContent = (a: Receipt, b: Receipt): boolean =>
  a.sha256 === b.sha256 || (a.content ?? a.sha256) === (b.content ?? b.sha256);

/** What the store knows of the files that its inbox has had. */
export class InboxMemory {
  /** The latest first. */
  private readonly receipts: Receipt[];
  private audited?: Receipt[];

  constructor(private readonly store: Store) {
    this.receipts = allReceipts(store)
      .filter((receipt) => isBacked(store, receipt))
      .sort((a, b) => b.modified - a.modified || Number(!a.writing) - Number(!b.writing));
  }

  /** Whether this very file has been seen, untouched since. One that only 0.1.0 saw needs a full receipt. */
  hasSeen({ name, size, modified }: Arrival): boolean {
    return this.receipts.some(
      (one) => one.name === name && one.size === size && one.modified === modified && one.writing,
    );
  }

  /** The load that took in this content, by preference under the same name. */
  loadOf(file: Receipt): Receipt | undefined {
    const loads = this.receipts.filter((one) => !one.copyOf && sameContent(one, file));
    return (
      loads.find(({ name }) => name === file.name) ??
      loads[0] ??
      this.fromAudit().find((one) => sameContent(one, file))
    );
  }

  /** Whether a file that was loaded has been put back under its name, in the same inbox. */
  isDeliveredAgain(file: Receipt, load: Receipt): boolean {
    if (load.name !== file.name || load.folder !== file.folder) return false;
    const wasAway = this.receipts.some(
      (one) => one.copyOf === file.name && one.writing === file.writing && one.modified >= load.modified,
    );
    const wasReplaced = this.receipts.find(({ name }) => name === file.name) !== load;
    return wasAway || wasReplaced || load.writing !== file.writing;
  }

  /** A crash or a backup can keep a load and lose its receipts. */
  private fromAudit(): Receipt[] {
    const { store } = this;
    return (this.audited ??= store.data.numbers().flatMap((version) => {
      const { run, files = [] } = auditOf(store, store.data.read(version)) ?? {};
      const data = { version, hash: store.data.sealed(version).hash };
      return files.flatMap(({ path, sha256 }) =>
        run && sha256 ? [{ name: basename(path), size: 0, modified: 0, sha256, data }] : [],
      );
    }));
  }
}
