import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

/** Long statistical runs, fuzzing and whole figures, each beside its quick sibling. */
const SLOW = 'test/**/*.slow.test.ts';

// By default two cores would get one worker, and many tests only wait for a server.
const shared = {
  testTimeout: 120_000,
  hookTimeout: 300_000,
  maxWorkers: Math.max(2, availableParallelism() - 1),
  setupFiles: ['test/support/equality.ts'],
};

export default defineConfig({
  test: {
    projects: [
      {
        // npm test
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/interop/**', SLOW],
          // Each worker loads the library once, so a test must undo what it changes in a module.
          isolate: false,
          ...shared,
        },
      },
      {
        // npm run validate
        test: {
          name: 'slow',
          include: [SLOW],
          ...shared,
        },
      },
      {
        // npm run test:interop
        test: {
          name: 'interop',
          include: ['test/interop/*.test.ts'],
          globalSetup: ['test/support/python.js'],
          ...shared,
        },
      },
    ],
  },
});
