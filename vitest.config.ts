import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** With no earlier run to go by, vitest starts the largest files first, and leaves a core idle behind a slow small one. */
const SLOW = /test\/(runtime|workflows)\/|(blocks|renames|planted)\.test/;

class SlowFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    return sorted.toSorted((a, b) => Number(SLOW.test(b.moduleId)) - Number(SLOW.test(a.moduleId)));
  }
}

export default defineConfig({
  test: {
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
});
