// Installs the packed package in an empty folder and runs the demo from it, on Temporal.
// With --git it installs from this repository's git URL instead.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const root = new URL('..', import.meta.url);
const folder = mkdtempSync(join(tmpdir(), 'bmv-package-'));
const env = { ...process.env, BMV_REQUIRE_TEMPORAL: '1', BMV_STORE: join(folder, 'store') };
const run = (command, cwd = folder) =>
  execSync(command, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

try {
  let source = `git+${root.href}`;
  if (!process.argv.includes('--git')) {
    run(`npm pack --silent --pack-destination "${folder}"`, root);
    source = `./${readdirSync(folder)[0]}`;
  }
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  run(`npm install --prefer-offline --no-audit --no-fund "${source}"`);
  run('npx --no bmv demo');

  const indices = JSON.parse(run('npx --no bmv indices --format json'));
  writeFileSync(
    join(folder, 'count.js'),
    `import { openStore } from 'bmv-indices';
     const store = openStore(process.env.BMV_STORE);
     for (const id of process.argv.slice(2)) console.log(store.levels(id).length);`,
  );
  const days = run(`node count.js ${indices.map(({ id }) => id).join(' ')}`)
    .trim()
    .split('\n');
  assert.equal(days.filter((count) => Number(count) > 200).length, 39, 'every index has levels');
  assert.ok(existsSync(join(folder, 'bmv-demo/report/index.html')), 'the demo writes its report');
  run('npx --no bmv verify');
  console.log('The installed package runs the demo, with levels for all 39 indices.');
} finally {
  rmSync(folder, { recursive: true, force: true });
}
