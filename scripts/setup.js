// Makes a fresh clone runnable: installs the locked packages when they are absent or outdated, then builds.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const outdated = changedAt('node_modules/.package-lock.json') < changedAt('package-lock.json');

// `npm ci` builds too, through the prepare script.
execSync(outdated ? 'npm ci --include=dev --no-audit --no-fund' : 'node scripts/build.js', {
  stdio: ['ignore', process.stderr, process.stderr],
});
