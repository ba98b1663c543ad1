// The `bmv` that examples find on their PATH. A process for each command would take half of their time, so it hands
// its call to the test's own process, and is answered with a script that prints and exits as the command did.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { assetPath } from '../../store/assets.js';
import { bmvHere } from '../support/processes.js';

const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

const shim = (port) => `#!/usr/bin/env bash
if [ -n "$BLOCK_ON_TEMPORAL" ]; then exec ${quoted(process.execPath)} ${quoted(assetPath('dist/cli/bin.js'))} "$@"; fi
case "$1" in demo | load | replay | run | rerun) set -- "$@" --in-process ;; esac
printf '%s\\0' "$PWD" "$BMV_STORE" "$@" > "$PRINTED/call-$$"
exec 4<> /dev/tcp/127.0.0.1/${port} && echo "$PRINTED/call-$$" >&4 && eval "$(cat <&4)"
exit 70
`;

async function answer(call) {
  const [cwd, store, ...args] = readFileSync(call, 'utf8').split('\0').slice(0, -1);
  const prints = [];
  const { code } = await bmvHere(args, {
    cwd,
    env: store ? { BMV_STORE: store } : {},
    onPrint: (stream, text) => prints.push(`printf %s ${quoted(text)} >&${stream === 'stdout' ? 1 : 2}`),
  });
  // Like the real command, it does not mind a reader that stops early.
  return ["trap '' PIPE", ...prints, `exit ${code}`].join('\n');
}

/** Puts the command in a folder, and resolves with the way to stop answering it. */
export async function installCommand(folder) {
  const server = createServer((socket) =>
    createInterface({ input: socket }).once('line', async (call) => socket.end(await answer(call))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  writeFileSync(join(folder, 'bmv'), shim((server.address() as AddressInfo).port), { mode: 0o755 });
  return () => void server.close();
}
