#!/usr/bin/env node
import { nodeRefusal, supportedNodes } from './node-version.js';

const refusal = nodeRefusal(process.versions.node, supportedNodes());
if (refusal) {
  process.stderr.write(`error: ${refusal}\n`);
  process.exit(1);
}

// A reader that stops early, such as `head`, neither stops the work nor changes its exit code.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

const { main } = await import('./main.js');
await main(process.argv);
// After a failure the SDK may go on calling a server that is away, which must not keep the process alive.
setTimeout(() => process.stdout.write('', () => process.exit()), 1000).unref();
