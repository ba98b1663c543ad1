// Standard output that fails aloud.
import { fstatSync, writeFileSync } from 'node:fs';

/** Node writes to a file once, and drops without a word whatever a full disk did not take. */
function writeFilesWhole(stream: NodeJS.WriteStream & { fd: number }): void {
  if (!fstatSync(stream.fd).isFile()) return;
  stream._write = (chunk: Buffer, _, done) => {
    try {
      writeFileSync(stream.fd, chunk);
    } catch (error) {
      return done(error as Error);
    }
    done();
  };
}

/** A reader that stops early, such as `head`, neither stops the work nor changes its exit code. Any other failure does. */
export function guardOutput(): void {
  writeFilesWhole(process.stdout);
  process.stderr.on('error', () => undefined);
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code === 'EPIPE') return;
    process.stderr.write(`error: The output is incomplete: ${error.message}\n`);
    process.once('exit', () => (process.exitCode = 1));
  });
}
