import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests start real servers and processes; the limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 240_000,
    // The tests of schedules and crashes mostly wait.
    maxWorkers: 3,
    // Loading DuckDB and the engine again for each file would take a minute in all.
    isolate: false,
    setupFiles: ['test/support/setup.ts'],
    // The workers fill the cores, and on small tables a second thread only adds a third to the work.
    env: { BMV_THREADS: '1' },
  },
});
