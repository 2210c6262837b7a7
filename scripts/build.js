// Builds dist/: the kernels to WebAssembly, proto/ to JavaScript, then the TypeScript.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

function run(script, args) {
  const { status } = spawnSync(process.execPath, [`node_modules/${script}`, ...args.split(' ')], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** Puts a binary file in a module, so that no code has to find it at run time. */
function embed(file, module) {
  const base64 = readFileSync(file, 'base64');
  writeFileSync(module, `export const base64: string = '${base64}';\n`);
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('src/kernel/generated', { recursive: true });
mkdirSync('src/wire/generated', { recursive: true });

// Relaxed SIMD stays off: its results differ between processors.
run(
  'assemblyscript/bin/asc.js',
  'src/kernel/assembly/index.ts --outFile src/kernel/generated/kernel.wasm ' +
    '-O3 --noAssert --enable simd --runtime minimal --use abort= --disableWarning 112',
);
embed('src/kernel/generated/kernel.wasm', 'src/kernel/generated/binary.ts');

run(
  'protobufjs-cli/bin/pbjs',
  '--target static-module --wrap esm --root xlchan --force-number --null-semantics --dts ' +
    '--no-create --no-verify --no-convert --no-delimited --no-typeurl --no-service ' +
    '--path proto --out src/wire/generated/messages.js proto/xlchan/v1/stream.proto',
);

run('typescript/bin/tsc', '--project tsconfig.json');
cpSync('src/wire/generated', 'dist/src/wire/generated', { recursive: true });
chmodSync('dist/src/cli/main.js', 0o755);
