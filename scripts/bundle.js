// node scripts/bundle.js FOLDER: packs a built dist/ into the engine that the Python package carries.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';

const out = resolve(process.argv[2]);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { name, version, description, type, bin, imports } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);
const workers = Object.entries(imports).map(([key, path]) => [key.slice(1), path]);

/** They are loaded by name at run time, and Piscina's threads and zstd start from their own files. */
const COPIED = { piscina: ['dist'], jstat: ['dist/jstat.js'], '@foxglove/wasm-zstd': ['dist'] };
/** Native speed-ups, which their users do without. */
const LEFT_OUT = ['bufferutil', 'utf-8-validate', 'canvas', 'msgpackr-extract'];

rmSync(out, { recursive: true, force: true });
const { metafile } = buildSync({
  entryPoints: {
    main: bin.xlchan,
    piped: 'dist/src/cli/piped/main.js',
    ...Object.fromEntries(workers),
  },
  absWorkingDir: process.cwd(),
  outdir: out,
  bundle: true,
  splitting: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  minifyWhitespace: true,
  metafile: true,
  external: [...Object.keys(COPIED), ...LEFT_OUT],
  // The CommonJS packages among the rest need it for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
});

const manifest = {
  name,
  version,
  description,
  type,
  exports: { './package.json': './package.json' },
  imports: Object.fromEntries(workers.map(([key]) => [`#${key}`, `./${key}.js`])),
};
writeFileSync(join(out, 'package.json'), JSON.stringify(manifest));
const copied = Object.entries(COPIED).flatMap(([module, parts]) =>
  ['package.json', ...parts].map((part) => `node_modules/${module}/${part}`),
);
for (const path of ['dist/clients/web', ...copied])
  cpSync(path, join(out, path), {
    recursive: true,
    filter: (from) => !/\.(map|d\.m?ts)$/.test(from),
  });

// The page's packages are bundled already, so they are not among the inputs.
const sources = [
  ...Object.keys(metafile.inputs),
  ...copied,
  ...JSON.parse(readFileSync('dist/web-inputs.json', 'utf8')),
];
const packages = new Set(
  sources.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const notices = [...packages].sort().map((folder) => {
  const { name = basename(folder), license } = JSON.parse(
    readFileSync(join(folder, 'package.json'), 'utf8'),
  );
  const texts = readdirSync(folder).filter((file) => /^(licen[sc]e|notice)/i.test(file));
  return [
    `== ${name} (${license ?? 'see below'})`,
    ...texts.map((file) => readFileSync(join(folder, file), 'utf8')),
  ].join('\n\n');
});
writeFileSync(join(out, 'THIRD-PARTY-LICENSES.txt'), notices.join('\n\n'));
