import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const SCRIPT = fileURLToPath(new URL('../../scripts/crash-test.js', import.meta.url));

test('a replay ends in the same bytes after SIGKILL of its command, its worker, its server, or all at once', async () => {
  const args = [SCRIPT, '--rounds', '4', '--seed', '1', '--index', 'ipc,inmex,ipc-2x'];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  expect(stdout.match(/killed .* after/g)).toEqual([
    'killed command after',
    'killed worker after',
    'killed server after',
    'killed command, keeper, server after',
  ]);
}, 600_000);
