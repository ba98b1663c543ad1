import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  closeSync,
  cpSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  symlinkSync,
} from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, delimiter, join } from 'node:path';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { assetPath } from '../../store/assets.js';
import { tempFolder } from '../support/cli.js';
import { blocksOf, promptsOf, scriptOf, shows } from './blocks.js';
import { installCommand } from './command.js';
import { PAGES, read } from './markdown.js';

vi.setConfig({ maxConcurrency: availableParallelism() });

const REAL_DATA = assetPath('../shared/real');
const [bin, demo] = [tempFolder(), tempFolder()];

beforeAll(() => installCommand(bin));

/** Runs a script as a reader with no settings of their own would, and stops whatever it leaves running. */
async function bash(script, cwd, flags = []) {
  const own = Object.entries(process.env).filter(
    ([name]) => !/^(TEMPORAL_|BMV_(STORE|TEMPORAL_CONFIG))/.test(name),
  );
  const printed = tempFolder();
  const env = { ...Object.fromEntries(own), PATH: bin + delimiter + process.env.PATH, PRINTED: printed };
  const log = join(printed, 'stderr');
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
  return { code, stderr: readFileSync(log, 'utf8'), printed };
}

/** Runs the blocks, and lists each command that printed something other than the page shows. */
async function run(blocks, cwd) {
  const { code, stderr, printed } = await bash(scriptOf(blocks), cwd);
  const wrong = blocks.flatMap(promptsOf).flatMap(({ line, typed, shown, file }) => {
    const output = existsSync(join(printed, file)) ? readFileSync(join(printed, file), 'utf8') : '(not run)';
    return shows(shown, output) ? [] : [`In the block at line ${line}, ${typed} printed:\n${output}`];
  });
  return { code, stderr, wrong };
}

async function succeeds(script, cwd, flags = []) {
  const { code, stderr } = await bash(script, cwd, flags);
  expect(code, stderr).toBe(0);
}

/** What a reader has after `npm start`. */
function readersFolder() {
  const folder = tempFolder();
  // Examples write only to the store, so they share the demo's other files.
  cpSync(join(demo, 'bmv-demo/store'), join(folder, 'bmv-demo/store'), { recursive: true });
  for (const name of ['bmv-demo/input', 'bmv-demo/report']) symlinkSync(join(demo, name), join(folder, name));
  cpSync(assetPath('examples'), join(folder, 'examples'), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(assetPath(''), join(folder, 'node_modules', 'bmv-indices'));
  return folder;
}

/** Each file adds to the time of a load, so these are the IPC's level, two lists of holdings and a dozen series. */
function copyDownloads(folder) {
  const prices = readdirSync(join(REAL_DATA, 'yahoo-2018-2020')).filter((name) => /^[A-C]/.test(name));
  const files = [
    'as-downloaded/yahoo/^MXX.csv',
    'as-downloaded/naftrac/NAFTRAC_20200630.csv',
    'as-downloaded/naftrac/NAFTRAC_20201231.csv',
    ...prices.map((name) => `yahoo-2018-2020/${name}`),
  ];
  for (const file of files) cpSync(join(REAL_DATA, file), join(folder, basename(file)));
}

describe('the examples run as written', () => {
  beforeAll(() => succeeds('bmv demo', demo));

  test('README.es.md has the commands of README.md', () => {
    const commands = (page) =>
      blocksOf(read(page)).map(({ language, words, text }) => [
        language,
        words,
        text.replaceAll(/ +# .*/g, ''),
      ]);
    expect(commands('README.es.md')).toEqual(commands('README.md'));
  });

  for (const page of PAGES.filter((name) => name !== 'README.es.md')) {
    const blocks = blocksOf(read(page));
    const firstDownload = blocks.findIndex(({ words }) => words.includes('downloads'));
    const lacksData = firstDownload >= 0 && !existsSync(REAL_DATA);
    const name = lacksData ? `${page}, with only a syntax check from its downloads on` : page;
    test.concurrent(name, async () => {
      const folder = readersFolder();
      if (lacksData) await succeeds(scriptOf(blocks), folder, ['-n']);
      else if (firstDownload >= 0) copyDownloads(join(folder, 'downloads'));
      const { code, stderr, wrong } = await run(lacksData ? blocks.slice(0, firstDownload) : blocks, folder);
      expect({ code, wrong }, stderr).toEqual({ code: 0, wrong: [] });
    });
  }
});

describe('the runner of examples', () => {
  const fence = (info, text) => `\`\`\`${info}\n${text}\n\`\`\`\n`;
  const runPage = (markdown) => run(blocksOf(markdown), tempFolder());

  test.each([
    ['sh', 'false\ntrue'],
    ['sh', 'false | cat'],
    ['sh', 'true # exits 1'],
    ['sh', '(exit 2) # exits 1'],
    ['console', '$ true\noutput\n$ false'],
    ['js', 'throw new Error();'],
  ])('fails on the %s block %j, and names its line', async (info, text) => {
    const { code, stderr } = await runPage(`Title\n\n${fence(info, text)}`);
    expect(code).toBe(1);
    expect(stderr).toContain('block at line 3');
  });

  test('carries files and variables from block to block', async () => {
    const page = [
      fence('csv file=a.csv', 'x,$y'),
      fence('sh', 'export FILE=a.csv\nfalse # exits 1'),
      fence('console', '$ cat \\\n  $FILE >&2\nx,$y\n$ export FILE=b.csv\n$ false # exits 1'),
      fence('sh', 'echo $FILE >&2'),
    ];
    expect(await runPage(page.join('\n'))).toEqual({ code: 0, stderr: 'b.csv\n', wrong: [] });
  });

  test('reports a wrong figure, with its block and what was printed', async () => {
    const { wrong } = await runPage(fence('console', '$ echo 21.0%\n21.0%\n$ echo 104.95\n104.96'));
    expect(wrong).toEqual(['In the block at line 1, echo 104.95 printed:\n104.95\n']);
  });

  test.each([
    ['run 7f3a\nIWF 21.0%\n\nTotal (bp) 5', true],
    ['run ...\n...\nTotal (bp) 5', true],
    ['...\nIWF 21.0%\n...', true],
    ['...\nIWF 21.1%\n...', false],
    ['...\nIWF 2..0%\n...', false],
    ['...\nIWF 21\n...', false],
    ['...\nIWF 21.0%', false],
    ['IWF 21.0%\n...', false],
    ['run ...\nTotal (bp) 5', false],
    ['...\nTotal (bp) 5\n...\nIWF 21.0%\n...', false],
    ['', false],
  ])('takes %j as the output: %s', (shown, matches) => {
    expect(shows(shown, 'run 7f3a\nIWF 21.0%  \n\nTotal (bp) 5\n')).toBe(matches);
  });

  test.each([
    ['', 'bmv status', 'unknown language'],
    ['bash', 'bmv status', 'unknown language'],
    ['sh skip', 'bmv status', 'unknown word'],
    ['sh elsewhere', 'bmv status', 'not in ELSEWHERE'],
    ['yaml', 'bmv status', 'would not be run'],
    ['text', 'ipc 104.95', 'unknown language'],
    ['console', 'ipc 104.95\n$ true', 'no command'],
    ['console', 'bmv status', 'no command'],
  ])('lets no block marked "%s" go unrun', (info, text, reason) => {
    expect(() => scriptOf(blocksOf(fence(info, text)))).toThrow(reason);
  });
});
