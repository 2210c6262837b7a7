import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

/** Long statistical runs, fuzzing and whole figures, each beside its quick sibling. */
const SLOW = 'test/**/*.slow.test.ts';

const inRoot = (path) => fileURLToPath(new URL(path, import.meta.url));

// By default two cores would get one worker, and many tests only wait for a server.
const shared = {
  testTimeout: 120_000,
  hookTimeout: 300_000,
  maxWorkers: Math.max(2, availableParallelism() - 1),
  // Many small scenarios are sparse or coarse on purpose. A test of a warning listens for it.
  execArgv: ['--disable-warning=XlchanWarning'],
  setupFiles: ['test/support/equality.ts'],
  // Tests name the source, but Node runs the build. Through Vitest's own loader it is much slower.
  alias: [
    { find: /^(?:\.\.\/)+((?:src|clients\/typescript)\/.*)/, replacement: `${inRoot('dist')}/$1` },
  ],
  // Reading extra certificates triples the time that Node takes to start. Only installing needs them.
  env: { NODE_EXTRA_CA_CERTS: '', REGISTRY_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? '' },
  server: { deps: { external: [/\/dist\/(src|clients)\//] } },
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
