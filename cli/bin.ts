#!/usr/bin/env node
import { nodeRefusal, supportedNodes } from './node-version.js';

const refusal = nodeRefusal(process.versions.node, supportedNodes());
if (refusal) {
  process.stderr.write(`error: ${refusal}\n`);
  process.exit(1);
}

(await import('./stdout.js')).guardOutput();
const { main } = await import('./main.js');
await main(process.argv);
// After a failure the SDK may go on calling a server that is away, which must not keep the process alive.
setTimeout(() => process.stdout.write('', () => process.exit()), 1000).unref();
