import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readRulebook } from '../../ledger/rulebooks.js';
import { assetPath } from '../../store/assets.js';
import { rulebookFile } from '../support/rulebooks.js';

const read = (name) => readFileSync(assetPath(name), 'utf8');
const PAGES = [
  'README.md',
  ...readdirSync(assetPath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

test('the table of indices and the JSON Schema match the rulebooks', () => {
  const { status, stderr } = spawnSync(process.execPath, [assetPath('scripts/generate.js'), '--check'], {
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

test("the README's library example is the one that the library's tests run", () => {
  expect(/```js\n(.*?)```/s.exec(read('README.md'))[1]).toBe(read('examples/library.mjs'));
});

test("the manual's what-if is a valid rulebook", () => {
  expect(readRulebook(rulebookFile(/```yaml\n(.*?)```/s.exec(read('docs/rulebooks.md'))[1])).id).toBe(
    'ipc-tighter',
  );
});

test('every link leads to a file, and the README to every page', () => {
  const links = (page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, target]) => join(dirname(page), target));
  expect(PAGES.flatMap(links).filter((target) => !existsSync(assetPath(target)))).toEqual([]);
  expect(links('README.md')).toEqual(expect.arrayContaining(PAGES.slice(1).map((page) => join(page))));
});
