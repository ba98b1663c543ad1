import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { availableParallelism } from 'node:os';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { assetPath } from '../../store/assets.js';
import { tempFolder } from '../support/cli.js';
import { BUSY_CORES } from '../support/node.js';
import { blocksOf, scriptOf } from './blocks.js';
import { PAGES, read } from './markdown.js';

vi.setConfig({ maxConcurrency: availableParallelism() });

const REAL_DATA = assetPath('../shared/real');
const [bin, demo] = [tempFolder(), tempFolder()];

// Starting a server for each command would take most of the time.
const SHIM = `#!/usr/bin/env bash
case "$BLOCK_ON_TEMPORAL$1" in demo | load | replay | run | rerun) set -- "$@" --in-process ;; esac
exec '${process.execPath}' ${BUSY_CORES.join(' ')} '${assetPath('dist/cli/bin.js')}' "$@"
`;
writeFileSync(join(bin, 'bmv'), SHIM, { mode: 0o755 });

/** Runs a script as a reader with no settings of their own would, and stops whatever it leaves running. */
async function bash(script, cwd, flags = []) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(TEMPORAL_|BMV_(STORE|TEMPORAL_CONFIG))/.test(name),
  );
  const env = { ...Object.fromEntries(own), PATH: bin + delimiter + process.env.PATH };
  const log = join(tempFolder(), 'stderr');
  const stderr = openSync(log, 'w');
  const shell = spawn('bash', [...flags, '-c', script], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', 'ignore', stderr],
  });
  const [code] = await once(shell, 'exit');
  closeSync(stderr);
  try {
    process.kill(-shell.pid);
  } catch (error) {
    if (error.code !== 'ESRCH') throw error;
  }
  return { code, stderr: readFileSync(log, 'utf8') };
}

async function succeeds(script, cwd, flags = []) {
  const { code, stderr } = await bash(script, cwd, flags);
  expect(code, stderr).toBe(0);
}

/** What a reader has after `npm start`. */
function readersFolder() {
  const folder = tempFolder();
  cpSync(demo, folder, { recursive: true });
  cpSync(assetPath('examples'), join(folder, 'examples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(assetPath(''), join(folder, 'node_modules', 'bmv-indices'));
  return folder;
}

describe('the examples run as written', () => {
  beforeAll(() => succeeds('bmv demo', demo));

  for (const page of PAGES) {
    const blocks = blocksOf(read(page));
    const firstDownload = blocks.findIndex(({ words }) => words.includes('downloads'));
    const lacksData = firstDownload >= 0 && !existsSync(REAL_DATA);
    const name = lacksData ? `${page}, with only a syntax check from its downloads on` : page;
    test.concurrent(name, async () => {
      const folder = readersFolder();
      if (lacksData) await succeeds(scriptOf(blocks), folder, ['-n']);
      else if (firstDownload >= 0) cpSync(REAL_DATA, join(folder, 'downloads'), { recursive: true });
      await succeeds(scriptOf(lacksData ? blocks.slice(0, firstDownload) : blocks), folder);
    });
  }
});

describe('the runner of examples', () => {
  const fence = (info, text) => `\`\`\`${info}\n${text}\n\`\`\`\n`;
  const run = (markdown) => bash(scriptOf(blocksOf(markdown)), tempFolder());

  test.each([
    ['sh', 'false\ntrue'],
    ['sh', 'false | cat'],
    ['sh', 'true # exits 1'],
    ['sh', '(exit 2) # exits 1'],
    ['console', '$ true\noutput\n$ false'],
    ['js', 'throw new Error();'],
  ])('fails on the %s block %j, and names its line', async (info, text) => {
    const { code, stderr } = await run(`Title\n\n${fence(info, text)}`);
    expect(code).toBe(1);
    expect(stderr).toContain('block at line 3');
  });

  test('carries files and variables from block to block', async () => {
    const page = [
      fence('csv file=a.csv', 'x,$y'),
      fence('sh', 'export FILE=a.csv\nfalse # exits 1'),
      fence('console', '$ cat \\\n  $FILE >&2\nnot a command'),
    ];
    expect(await run(page.join('\n'))).toEqual({ code: 0, stderr: 'x,$y\n' });
  });

  test.each([
    ['', 'bmv status', 'unknown language'],
    ['bash', 'bmv status', 'unknown language'],
    ['sh skip', 'bmv status', 'unknown word'],
    ['sh elsewhere', 'bmv status', 'not in ELSEWHERE'],
    ['text', 'bmv status', 'would not be run'],
    ['console', 'bmv status', 'no command'],
  ])('lets no block marked "%s" go unrun', (info, text, reason) => {
    expect(() => scriptOf(blocksOf(fence(info, text)))).toThrow(reason);
  });
});
