import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { groupBy } from '../methodology/collections.js';
import { compareText } from '../methodology/dates.js';
import { Refusal } from '../methodology/errors.js';
import { Store } from '../store/store.js';
import { TABLE_NAMES, type TableName } from '../store/data/tables.js';
import { fold } from './words.js';

export interface InputFile {
  path: string;
  /** For messages: the path below the folder that was given. */
  name: string;
  /** False if the user named this very file. */
  inFolder: boolean;
  /** Found in a folder, and may well be something other than market data. */
  optional?: boolean;
  /** The zip archive that it was unpacked from. */
  archive?: InputFile;
}

const DATA_FILE = /\.(csv|tsv|tab|xlsx|parquet|pq|arrows?|feather|ipc|jsonl|ndjson|sdc)(\.gz)?$/i;

/** The table that a file's name starts with. */
export const tableOfName = (name: string): TableName | undefined =>
  TABLE_NAMES.find((table) => fold(name).startsWith(fold(table)));

/** Forms that hold a download as often as anything else. */
export const mayBeOther = (name: string): boolean => /\.(json|zip)$/i.test(name) && !tableOfName(name);

/** A README.txt is passed over; a daily.txt or daily.xls is read, or refused with its reason. */
export const isLoadable = (name: string): boolean =>
  DATA_FILE.test(name) ||
  mayBeOther(name) ||
  (/\.(txt|dat|json|xls[bm]?|ods|html?|zip|gz|bz2|xz|zst|7z|rar|tar|tgz)$/i.test(name) &&
    tableOfName(name) !== undefined);

export const isHidden = (name: string): boolean => /^(\.|~\$|__MACOSX$|node_modules$)/.test(name);

/** The data files in a folder and the folders below it, by name. Hidden files and stores are left out. */
function loadableFiles(folder: string, visited = new Set<string>()): string[] {
  const real = realpathSync(folder);
  if (visited.has(real)) return [];
  visited.add(real);
  return readdirSync(folder)
    .filter((name) => !isHidden(name))
    .sort(compareText)
    .flatMap((name) => {
      const path = join(folder, name);
      if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return isLoadable(name) ? [path] : [];
      return Store.exists(path) ? [] : loadableFiles(path, visited);
    });
}

function filesAt(path: string): InputFile[] {
  if (!existsSync(path)) throw new Refusal(`There is no file or folder ${path}.`);
  if (!statSync(path).isDirectory()) return [{ path, name: basename(path), inFolder: false }];
  const paths = loadableFiles(path);
  if (paths.length === 0) throw new Refusal(`${path} holds no data files. "bmv init" writes templates.`);
  return paths.map((file) => ({
    path: file,
    name: relative(path, file),
    inFolder: true,
    optional: mayBeOther(basename(file)),
  }));
}

/** Each file once, in an order that does not depend on the order of the arguments. */
export function inputFiles(paths: readonly string[]): InputFile[] {
  if (paths.length === 0) throw new Refusal('Name at least one file or folder to load.');
  const files = new Map<string, InputFile>();
  for (const file of paths.flatMap(filesAt)) {
    const identity = statSync(file.path).isFile() ? realpathSync(file.path) : file.path;
    if (!file.inFolder || !files.has(identity)) files.set(identity, file);
  }
  const namesakes = groupBy(files.values(), ({ name }) => name);
  return [...namesakes.values()]
    .flatMap((same) => (same.length > 1 ? same.map((file) => ({ ...file, name: file.path })) : same))
    .sort((a, b) => compareText(a.name, b.name));
}
