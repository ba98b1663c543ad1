import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readRulebook } from '../../ledger/inputs/what-ifs.js';
import { assetPath } from '../../store/assets.js';
import { rulebookFile } from '../support/rulebooks.js';
import { PAGES, read } from './markdown.js';

test('the table of indices and the JSON Schema match the rulebooks', () => {
  const { status, stderr } = spawnSync(process.execPath, [assetPath('scripts/generate.js'), '--check'], {
    encoding: 'utf8',
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
});

test("the manual's library example is the one that the library's tests run", () => {
  expect(/```js\n(.*?)```/s.exec(read('docs/library.md'))[1]).toBe(read('examples/library.mjs'));
});

test("the manual's what-if is a valid rulebook", () => {
  expect(readRulebook(rulebookFile(/```yaml.*?\n(.*?)```/s.exec(read('docs/rulebooks.md'))[1])).id).toBe(
    'ipc-tighter',
  );
});

test('no line of a page is over 200 characters', () => {
  const long = PAGES.flatMap((page) =>
    read(page)
      .split('\n')
      .flatMap((line, i) => (line.length > 200 ? [`${page}:${i + 1}`] : [])),
  );
  expect(long).toEqual([]);
});

test('every link leads to a file, and each README to every page', () => {
  const links = (page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, target]) => join(dirname(page), target));
  expect(PAGES.flatMap(links).filter((target) => !existsSync(assetPath(target)))).toEqual([]);
  for (const readme of ['README.md', 'README.es.md'])
    expect(links(readme)).toEqual(expect.arrayContaining(PAGES.filter((page) => page !== readme)));
});

test('every link to a heading finds it', () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replaceAll(/[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-');
  const anchorsOf = (page) => [...read(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) => slug(heading));
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)#([^)]+)\)/g)]
      .filter(([, file, anchor]) => !anchorsOf(file ? join(dirname(page), file) : page).includes(anchor))
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});
