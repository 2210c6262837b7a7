import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

// By default two cores would get one worker, and many tests only wait for a server.
const shared = {
  testTimeout: 120_000,
  hookTimeout: 300_000,
  maxWorkers: Math.max(2, availableParallelism() - 1),
};

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/interop/**'],
          ...shared,
        },
      },
      {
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
