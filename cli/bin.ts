#!/usr/bin/env node
import { main } from './main.js';

// A reader that stops early, such as `head`, neither stops the work nor changes its exit code.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

await main(process.argv);
// After a failure the SDK may go on calling a server that is away, which must not keep the process alive.
setTimeout(() => process.stdout.write('', () => process.exit()), 1000).unref();
