import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const SCRIPT = fileURLToPath(new URL('../../scripts/crash-test.js', import.meta.url));

test('replays, closes and loads end in the same bytes after SIGKILL of the command, the worker, the server, or all', async () => {
  const args = '--rounds 4 --seed 1 --jobs 2 --series 20 --index ipc,ipc-2x'.split(' ');
  const { stdout } = await promisify(execFile)(process.execPath, [SCRIPT, ...args]);
  expect(stdout.match(/round \d: killed .* in [\w ]+/g).sort()).toEqual([
    'round 1: killed command in a replay',
    'round 2: killed worker in scheduled closes',
    'round 3: killed server in a load',
    'round 4: killed command, keeper, server in a replay',
  ]);
}, 600_000);
