// node scripts/pack-engine.js FOLDER: packs a built clone into the engine that the Python package carries.
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codeDigest } from '../dist/src/study/queue/code-digest.js';
import { bundle, licencesOf, LOADED_BY_NAME, sourceOf } from './bundler.js';

const out = resolve(process.argv[2]);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const { name, version, description, type, imports } = JSON.parse(
  readFileSync('package.json', 'utf8'),
);

rmSync(out, { recursive: true, force: true });
const threads = Object.entries(imports).map(([key, path]) => [key.slice(1), sourceOf(path)]);
const programs = { main: 'src/cli/main.ts', piped: 'src/cli/piped/main.ts' };
const inputs = bundle({ ...programs, ...Object.fromEntries(threads) }, out);
const manifest = {
  name,
  version,
  description,
  type,
  bundledCode: codeDigest(),
  exports: { './package.json': './package.json' },
  imports: Object.fromEntries(Object.keys(imports).map((key) => [key, `./${key.slice(1)}.js`])),
};
writeFileSync(join(out, 'package.json'), JSON.stringify(manifest));
const copied = Object.entries(LOADED_BY_NAME).flatMap(([module, parts]) =>
  ['package.json', ...parts].map((part) => `node_modules/${module}/${part}`),
);
for (const path of ['dist/clients/web', ...copied])
  cpSync(path, join(out, path), {
    recursive: true,
    filter: (from) => !/\.(map|d\.m?ts)$/.test(from),
  });

// The page's packages are bundled already, so they are not among the inputs.
const sources = [...inputs, ...copied, ...JSON.parse(readFileSync('dist/web-inputs.json', 'utf8'))];
writeFileSync(join(out, 'THIRD-PARTY-LICENSES.txt'), licencesOf(sources));
