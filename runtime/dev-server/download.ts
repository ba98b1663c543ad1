// Runs the SDK's official download. A process of its own can be stopped, and keeps the SDK's output off ours.
import { TestWorkflowEnvironment } from '@temporalio/testing';
import { NO_VERSION_CHECK } from './process.js';

const [downloadDir, version] = process.argv.slice(2);
try {
  const executable = { type: 'cached-download', downloadDir, version } as const;
  const server = { executable, extraArgs: NO_VERSION_CHECK, startupTimeout: 60_000 };
  await (await TestWorkflowEnvironment.createLocal({ server })).teardown();
} catch (error) {
  process.stderr.write(`${(error as Error).message.split('\n')[0]}\n`);
  process.exit(1);
}
