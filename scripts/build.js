// Builds dist/: the kernels to WebAssembly, proto/ to JavaScript, the TypeScript, and the page.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

function run(script, args) {
  const { status } = spawnSync(process.execPath, [`node_modules/${script}`, ...args.split(' ')], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) process.exit(status ?? 1);
}

/** Puts a binary file in a module, so that no code has to find it at run time. */
function embed(file, module, name) {
  writeFileSync(module, `export const ${name}: string = '${readFileSync(file, 'base64')}';\n`);
}

function buildKernel(name, features) {
  const file = `src/kernel/generated/${name}`;
  run(
    'assemblyscript/bin/asc.js',
    `src/kernel/assembly/index.ts --outFile ${file}.wasm --enable ${features} ` +
      '-O3 --noAssert --runtime minimal --use abort= --disableWarning 112',
  );
  embed(`${file}.wasm`, `${file}.ts`, name);
}

rmSync('dist', { recursive: true, force: true });
rmSync('src/kernel/generated', { recursive: true, force: true });
mkdirSync('src/kernel/generated', { recursive: true });
mkdirSync('src/wire/generated', { recursive: true });

buildKernel('plain', 'simd');
buildKernel('fused', 'simd,relaxed-simd');

run(
  'protobufjs-cli/bin/pbjs',
  '--target static-module --wrap esm --root xlchan --force-number --null-semantics --dts ' +
    '--no-create --no-verify --no-convert --no-delimited --no-typeurl --no-service ' +
    '--path proto --out src/wire/generated/messages.js proto/xlchan/v1/trace.proto',
);

// Traces embed the schema. Python rejects the descriptors that protobufjs makes, so buf makes them.
run(
  '@bufbuild/buf/bin/buf',
  'build proto --as-file-descriptor-set --exclude-source-info -o src/wire/generated/schema.binpb',
);
embed('src/wire/generated/schema.binpb', 'src/wire/generated/descriptors.ts', 'descriptors');

run('typescript/bin/tsc', '--project tsconfig.json');
cpSync('src/wire/generated', 'dist/src/wire/generated', { recursive: true });
chmodSync('dist/src/cli/main.js', 0o755);

const { metafile } = buildSync({
  entryPoints: ['main.ts', 'style.css', 'index.html'].map((name) => `clients/web/${name}`),
  outdir: 'dist/clients/web',
  loader: { '.html': 'copy' },
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2023',
  metafile: true,
});
// bundle.js gathers the licences of these.
writeFileSync('dist/web-inputs.json', JSON.stringify(Object.keys(metafile.inputs)));
