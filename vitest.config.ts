import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // Tests start real servers and processes; the limit only catches a hang.
    testTimeout: 180_000,
    hookTimeout: 240_000,
    // The tests of schedules and crashes mostly wait.
    maxWorkers: 3,
  },
});
