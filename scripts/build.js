import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';

const require = createRequire(import.meta.url);
const BUNDLE = 'dist/workflow-bundle.js';

/** Temporal's bundler cannot work inside an installed package, and would cost every command a second. */
async function bundleWorkflows() {
  const sources = readdirSync('dist/workflows').map((file) => `dist/workflows/${file}`);
  const hash = createHash('sha256');
  for (const file of [...sources, 'dist/ledger/planning/steps.js', 'scripts/build.js', 'package-lock.json']) {
    if (existsSync(file)) hash.update(readFileSync(file));
  }
  const stamp = `// Built from ${hash.digest('hex')}\n`;
  if (existsSync(BUNDLE) && readFileSync(BUNDLE, 'utf8').includes(stamp)) return;

  const { bundleWorkflowCode, DefaultLogger } = await import('@temporalio/worker');
  const { code } = await bundleWorkflowCode({
    workflowsPath: resolve('dist/workflows/index.js'),
    logger: new DefaultLogger('WARN'),
    webpackConfigHook: (config) => ({ ...config, devtool: false }),
  });
  // The worker insists on a source map. A real one is two thirds of the bundle and full of this machine's paths.
  const map = { version: 3, file: 'workflow-bundle.js', sources: [], names: [], mappings: '' };
  const mapLine = `//# sourceMappingURL=data:application/json;base64,${btoa(JSON.stringify(map))}`;
  writeFileSync(`${BUNDLE}.new`, `${code}\n${stamp}${mapLine}`);
  renameSync(`${BUNDLE}.new`, BUNDLE);
}

/** tsc leaves the output of a source that is gone, which would count towards the engine's identity. */
function removeOrphans() {
  for (const file of readdirSync('dist', { recursive: true })) {
    const source = /^(.+[/\\].+?)(\.d\.ts|\.js)$/.exec(file)?.[1];
    if (source && !existsSync(`${source}.ts`)) rmSync(`dist/${file}`);
  }
}

execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { stdio: 'inherit' });
removeOrphans();
chmodSync('dist/cli/bin.js', 0o755);
await bundleWorkflows();
const { RESOLVED_FILE, resolveBuiltIns } = await import('../dist/store/built-in/shipped.js');

writeFileSync(RESOLVED_FILE, JSON.stringify(resolveBuiltIns()));
