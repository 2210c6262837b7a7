// Bundles the programs, since Node takes longer to load and compile their modules than to make a frame.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { pipedJob } from './piped-job.js';

/** They are loaded by name at run time, and Piscina's threads and zstd start from their own files. */
export const LOADED_BY_NAME = {
  piscina: ['dist'],
  jstat: ['dist/jstat.js'],
  '@foxglove/wasm-zstd': ['dist'],
};
/** Native speed-ups, which their users do without. */
const NATIVE = ['bufferutil', 'utf-8-validate', 'canvas'];

/** They await at their top level, so they can only be imported as modules. */
export const PLOTTERS = ['vega', 'vega-lite'];

function build({ external = [], ...options }) {
  return buildSync({
    absWorkingDir: process.cwd(),
    bundle: true,
    platform: 'node',
    target: 'node20',
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    external: [...Object.keys(LOADED_BY_NAME), ...NATIVE, ...external],
    // Node would get RxJS as CommonJS, from which no unused part can be left out.
    alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
    ...options,
  });
}

/** The source of a file in dist/. */
export function sourceOf(path) {
  return path.replace(/^(\.\/)?dist\/(.*)\.js$/, './$2.ts');
}

/** `entryPoints` gives the source for each name in `outdir`. The result lists the files that went in. */
export function bundleModules(entryPoints, outdir) {
  const { metafile } = build({
    entryPoints,
    outdir,
    format: 'esm',
    splitting: true,
    chunkNames: 'chunks/[hash]',
    // The CommonJS packages among the rest need it for Node's own modules.
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  });
  return Object.keys(metafile.inputs);
}

/** Unlike modules, one script can start from bytecode. Each of its modules runs when first imported. */
function bundleScript(source, path, external) {
  const { metafile, outputFiles } = build({
    entryPoints: [source],
    format: 'cjs',
    write: false,
    external: [...PLOTTERS, ...external],
    define: { 'import.meta.url': 'launcherUrl' },
    logOverride: { 'empty-import-meta': 'error' },
  });
  const code = outputFiles[0].text
    .replace(/^#!.*/, '')
    .replace(/(?<![\w.$])import\((?=\s*")/g, 'importModule(')
    // ASCII is read without decoding.
    .replace(/[\x80-\uffff]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const stem = path.slice(0, -'.js'.length);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    `${stem}.bundle`,
    `(function (require, importModule, launcherUrl) {'use strict';${code}\n})`,
  );
  cpSync('scripts/launcher.cjs', `${stem}.cjs`);
  writeFileSync(
    path,
    `#!/usr/bin/env node
import { createRequire } from 'node:module';
createRequire(import.meta.url)('./${basename(stem)}.cjs');
`,
  );
  return Object.keys(metafile.inputs);
}

/** Writes the command to `main` and the engine of Python's jobs to `piped`. */
export function bundlePrograms({ main, piped }, external = []) {
  return [
    ...bundleScript('src/cli/main.ts', main, external),
    ...bundleScript('src/cli/command.ts', join(dirname(main), 'command.js'), external),
    ...bundleScript('src/cli/piped/main.ts', piped, external),
  ];
}

/** Runs the most common short jobs, and keeps the bytecode of what they use. */
export function saveBytecode({ main, piped }) {
  const env = { ...process.env, XLCHAN_SAVE_BYTECODE: '1', NODE_OPTIONS: '' };
  const run = (args, input) => execFileSync(process.execPath, args, { env, input, stdio: 'pipe' });
  const trace = join(dirname(main), 'first.mcap');
  run([main, '--version']);
  run([main, 'run', 'live', '--set', 'seed=2', '--frames', '2', '--force', '--out', trace]);
  rmSync(trace);
  run(
    [piped],
    pipedJob({ job: 'generate', scenario: 'live', set: ['seed=2'], from: 0, frames: 2 }),
  );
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
