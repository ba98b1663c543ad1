import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { bmv } from './processes.js';

export { bmv };

const folders: string[] = [];
/** What must stop before the folders of a test file go. */
export const stoppers = [];

export async function clearUp() {
  await Promise.all(stoppers.splice(0).map((stop) => stop()));
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
}

/** An empty folder, removed after the test file. */
export function tempFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'bmv-test-')));
  return folders.at(-1);
}

/** A new folder holding the given files, by name. */
export function folderWith(files) {
  const folder = join(tempFolder(), 'input');
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Runs a command that must succeed and parses its JSON. */
export async function bmvJson(args, options = {}) {
  const { code, stdout, stderr } = await bmv([...args, '--format', 'json'], options);
  if (code !== 0) throw new Error(`bmv ${args.join(' ')} exited ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
