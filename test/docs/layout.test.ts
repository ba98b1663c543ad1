import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ESLint } from 'eslint';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { assetPath } from '../../store/assets.js';

test.each(['store', 'methodology/market', 'ledger', 'activities', 'workflows'])(
  'no imports go round in %s, not even of types',
  (folder) => {
    const files = readdirSync(assetPath(folder), { recursive: true, encoding: 'utf8' })
      .filter((name) => name.endsWith('.ts'))
      .map((name) => join(folder, name));
    const importsOf = (file) =>
      ts
        .preProcessFile(readFileSync(assetPath(file), 'utf8'))
        .importedFiles.map(({ fileName }) => join(dirname(file), fileName.replace(/js$/, 'ts')));
    // Files that import none of the rest are peeled off, until only circles are left.
    const left = new Map(files.map((file) => [file, importsOf(file)]));
    for (let size; size !== left.size;) {
      size = left.size;
      for (const [file, imports] of left) if (!imports.some((other) => left.has(other))) left.delete(file);
    }
    expect(files.length).toBeGreaterThan(1);
    expect([...left.keys()]).toEqual([]);
  },
);

test('lint refuses an import from a folder above, and a way around the gate', async () => {
  const eslint = new ESLint({ cwd: assetPath('') });
  const refuses = async (filePath, code) => (await eslint.lintText(code, { filePath }))[0].errorCount > 0;
  expect(await refuses('ledger/new.js', "import '../ingest/load.js';")).toBe(true);
  expect(await refuses('analysis/diff/new.js', "await import('../../activities/plan.js');")).toBe(true);
  expect(await refuses('workflows/new.js', "import '../activities/plan.js';")).toBe(true);
  expect(await refuses('cli/new.js', "import { readResult } from '../store/results.js'; readResult();")).toBe(
    true,
  );
  expect(
    await refuses(
      'report/new.js',
      "import { Published } from '../ledger/reading/published.js'; new Published();",
    ),
  ).toBe(true);
  expect(await refuses('ingest/new.js', "import '../ledger/rulebooks.js';")).toBe(false);
});
