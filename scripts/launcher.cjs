/* global require, process, __filename */
/* eslint @typescript-eslint/no-require-imports: off */
// The build copies this to NAME.cjs. It runs NAME.bundle, from V8's bytecode if this Node made some.
const { existsSync, readFileSync, writeFileSync } = require('node:fs');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');
const { isMainThread } = require('node:worker_threads');

const stem = __filename.slice(0, -'.cjs'.length);
const cache = `${stem}.${isMainThread ? 'main' : 'thread'}-${process.version}-${process.arch}.cache`;
const script = new Script(readFileSync(`${stem}.bundle`, 'latin1'), {
  filename: `${stem}.bundle`,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});

if (process.env.XLCHAN_SAVE_BYTECODE) {
  process.on('exit', () => {
    // V8 takes bytecode only under the flags that it was saved with; see src/kernel/builds.ts.
    if (process.version.startsWith('v20.'))
      require('node:v8').setFlagsFromString('--no-experimental-wasm-relaxed-simd');
    writeFileSync(cache, script.createCachedData());
  });
}

/** These are slow to load, and most jobs import them without using them. */
const SELDOM_USED = ['node:child_process', 'node:crypto', 'crypto'];

function requireWhenUsed(name) {
  if (!SELDOM_USED.includes(name)) return require(name);
  const target = () => require(name);
  return new Proxy(
    {},
    {
      get: (_, key) => target()[key],
      ownKeys: () => Reflect.ownKeys(target()),
      getOwnPropertyDescriptor: (_, key) => ({
        ...Reflect.getOwnPropertyDescriptor(target(), key),
        configurable: true,
      }),
    },
  );
}

script.runInThisContext()(requireWhenUsed, (name) => import(name), pathToFileURL(__filename).href);
