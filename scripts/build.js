// Builds dist/: the kernels to WebAssembly, proto/ to JavaScript, the TypeScript, and the page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { buildSync } from 'esbuild';
import { bundle, licencesOf, sourceOf } from './bundler.js';
import { digest } from './digest.js';

async function run(script, args) {
  const child = spawn(process.execPath, [`node_modules/${script}`, ...args.split(' ')], {
    stdio: ['ignore', 2, 2],
  });
  const [status] = await once(child, 'exit');
  if (status !== 0) process.exit(status ?? 1);
}

/** Puts a binary file in a module, so that no code has to find it at run time. */
function embed(file, module, name) {
  writeFileSync(module, `export const ${name}: string = '${readFileSync(file, 'base64')}';\n`);
}

async function buildKernel(name, features) {
  const file = `src/kernel/generated/${name}`;
  await run(
    'assemblyscript/bin/asc.js',
    `src/kernel/assembly/index.ts --outFile ${file}.wasm --enable ${features} ` +
      '-O3 --noAssert --runtime minimal --use abort= --disableWarning 112',
  );
  embed(`${file}.wasm`, `${file}.ts`, name);
}

/** They take most of a build's time and seldom change, so they are kept until they do. */
async function buildKernels() {
  const stamp = 'src/kernel/generated/.built';
  const current = digest(['src/kernel/assembly', 'scripts/build.js', 'package-lock.json']);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  rmSync('src/kernel/generated', { recursive: true, force: true });
  mkdirSync('src/kernel/generated', { recursive: true });
  await Promise.all([buildKernel('plain', 'simd'), buildKernel('fused', 'simd,relaxed-simd')]);
  writeFileSync(stamp, current);
}

rmSync('dist', { recursive: true, force: true });
mkdirSync('src/wire/generated', { recursive: true });

const kernels = buildKernels();

await run(
  'protobufjs-cli/bin/pbjs',
  '--target static-module --wrap esm --root xlchan --force-number --null-semantics --dts ' +
    '--no-create --no-verify --no-convert --no-delimited --no-typeurl --no-service ' +
    '--path proto --out src/wire/generated/messages.js proto/xlchan/v1/trace.proto',
);

// Traces embed the schema. Python rejects the descriptors that protobufjs makes, so buf makes them.
await run(
  '@bufbuild/buf/bin/buf',
  'build proto --as-file-descriptor-set --exclude-source-info -o src/wire/generated/schema.binpb',
);
embed('src/wire/generated/schema.binpb', 'src/wire/generated/descriptors.ts', 'descriptors');

await kernels;

// `npm run typecheck` checks the types.
await run('typescript/bin/tsc', '--project tsconfig.json --noCheck');
cpSync('src/wire/generated', 'dist/src/wire/generated', { recursive: true });

// The library stays as modules. The programs and their threads are replaced by bundles.
const { bin, imports, optionalDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
// A queue matches its workers by the modules of a trial, which a bundle would mix with others.
delete imports['#trial-worker'];
const scripts = [bin.xlchan, 'dist/src/cli/piped/main.js', ...Object.values(imports)];
const bundled = bundle(
  Object.fromEntries(scripts.map((path) => [/src\/(.*)\.js/.exec(path)[1], sourceOf(path)])),
  'dist/src',
  ['vega', 'vega-lite', ...Object.keys(optionalDependencies)],
);
writeFileSync('dist/src/THIRD-PARTY-LICENSES.txt', licencesOf(bundled));
chmodSync(bin.xlchan, 0o755);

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
// pack-engine.js gathers the licences of these.
writeFileSync('dist/web-inputs.json', JSON.stringify(Object.keys(metafile.inputs)));
