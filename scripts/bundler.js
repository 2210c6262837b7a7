// Bundles the programs and their threads, since Node takes longer to load their modules than to make a frame.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildSync } from 'esbuild';

/** They are loaded by name at run time, and Piscina's threads and zstd start from their own files. */
export const LOADED_BY_NAME = {
  piscina: ['dist'],
  jstat: ['dist/jstat.js'],
  '@foxglove/wasm-zstd': ['dist'],
};
/** Native speed-ups, which their users do without. */
const NATIVE = ['bufferutil', 'utf-8-validate', 'canvas'];

/** `entryPoints` gives the source for each name in `outdir`. The result lists the files that went in. */
export function bundle(entryPoints, outdir, external = []) {
  const { metafile } = buildSync({
    absWorkingDir: process.cwd(),
    entryPoints,
    outdir,
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[hash]',
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    external: [...Object.keys(LOADED_BY_NAME), ...NATIVE, ...external],
    // Node would get RxJS as CommonJS, from which no unused part can be left out.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
    // The CommonJS packages among the rest need it for Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
  return Object.keys(metafile.inputs);
}

/** The source of a file in dist/. */
export function sourceOf(path) {
  return path.replace(/^(\.\/)?dist\/(.*)\.js$/, './$2.ts');
}

/** The licences of the packages that these files belong to. */
export function licencesOf(sources) {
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
  return notices.join('\n\n');
}
