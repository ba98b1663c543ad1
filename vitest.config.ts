import { dirname, join, relative } from 'node:path';
import { defineConfig, type Plugin } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** With no earlier run to go by, vitest starts the largest files first, and leaves a core idle behind a slow small one. */
const SLOW = /test\/(runtime|workflows)\/|(blocks|renames|planted)\.test/;

class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    return sorted.toSorted((a, b) => Number(SLOW.test(b.moduleId)) - Number(SLOW.test(a.moduleId)));
  }
}

/** `npm test` builds first, and so can import from dist/, which takes 13% less CPU than what vitest makes of the source. */
const fromBuild: Plugin = {
  name: 'from-build',
  enforce: 'pre',
  resolveId(id, importer) {
    if (!importer || !id.startsWith('.')) return undefined;
    const file = relative(import.meta.dirname, join(dirname(importer), id));
    return /^(test|dist|scripts|node_modules)\b/.test(file)
      ? undefined
      : join(import.meta.dirname, 'dist', file);
  },
};

export default defineConfig(({ mode }) => ({
  plugins: mode === 'built' ? [fromBuild] : [],
  test: {
    server: { deps: { external: [/\/dist\//] } },
    include: ['test/**/*.test.ts'],
    // Tests start real servers and processes; the limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 240_000,
    // The tests of schedules mostly wait.
    maxWorkers: 3,
    sequence: { sequencer: SlowFirst },
    // Loading DuckDB and the engine again for each file would take a minute in all.
    isolate: false,
    setupFiles: ['test/support/setup.ts'],
    // The workers fill the cores, and on small tables a second thread only adds a third to the work.
    env: { BMV_THREADS: '1' },
  },
}));
