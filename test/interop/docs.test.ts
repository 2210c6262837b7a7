// Runs the code blocks of the README and docs/.
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { loadScenario } from '../../src/index.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { liveSource } from '../../src/stream/live-source.js';
import { launch, MAIN, scratch } from '../support/cli.js';
import { save } from '../support/files.js';
import { BUSY, EVERYTHING } from '../support/frames.js';
import { python } from '../support/interop.js';
import { PYTHON } from '../support/python.js';
import { startServer, until } from '../support/sockets.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

const blocks = (language) =>
  PAGES.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/^```(\w+)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms)]
      .filter((match) => match[1] === language)
      .map(([, , code, shown]) => [page, code, shown]),
  );

/** A folder with the files that the docs assume. */
async function workplace(...names) {
  const path = scratch();
  for (const name of names) await save(path(name), liveSource(loadScenario(BUSY)), 0, 300);
  mkdirSync(path('node_modules'));
  symlinkSync(resolve('.'), path('node_modules/xlchan'));
  symlinkSync(resolve('node_modules/rxjs'), path('node_modules/rxjs'));
  return path;
}

it.each([
  ...blocks('js').map((block) => ['mjs', ...block]),
  ...blocks('python').map((block) => ['py', ...block]),
])('a .%s block of %s runs (%#)', async (extension, _, code, shown) => {
  const path = await workplace('run.mcap', 'channel.npz');
  const { url } = await startServer(
    { pace: code.includes('lockstep') ? 'lockstep' : 'realtime' },
    'live',
  );
  writeFileSync(
    path(`a.${extension}`),
    code
      .replace('ws://127.0.0.1:7420', url)
      .replace(/(connect(_async)?\()(?!['"])/, `$1"${url}", `),
  );
  const job = launch(extension === 'py' ? PYTHON : process.execPath, [`a.${extension}`], {
    cwd: path(),
  });
  // One of them goes on for ever.
  await until(() => job.child.exitCode !== null || job.output.stdout.length > 50_000);
  if (job.child.exitCode === null) return expect(job.output.stderr).toBe('');
  const { code: exit, stdout, stderr } = await job.done;
  expect(exit, stderr).toBe(0);
  if (shown) expect(stdout).toBe(shown);
});

// Installing, Redis and GNU Radio have tests of their own.
it.each(
  blocks('sh').filter(([, code]) => /^xlchan (?!worker)/m.test(code) && !code.includes('HOST')),
)('the commands of %s run (%#)', async (_, code) => {
  const path = await workplace();
  copyFileSync('test/fixtures/scipy.mat', path('measured.mat'));
  await launch(
    PYTHON,
    ['-c', 'import numpy; numpy.save("sionna.npy", numpy.ones((2, 1, 4, 3, 1)))'],
    { cwd: path() },
  ).done;
  for (const line of code.replaceAll('\\\n', '').match(/^xlchan .*/gm)) {
    const args = line.replace(/ +#.*/, '').split(/ +/).slice(1);
    const serves = ['serve', 'replay'].includes(args[0]);
    const more = serves ? ['--port', 0] : args[0] === 'reproduce' ? [5, '--trials', 2] : [];
    const job = launch(process.execPath, [MAIN, ...args, ...more], { cwd: path() });
    if (serves) {
      const [url] = await until(
        () =>
          /http:\S+/.exec(job.output.stdout) ??
          (job.child.exitCode !== null && [job.output.stderr]),
      );
      if (args.includes('--record'))
        await until(async () =>
          /frames_total [1-9]\d\d/.test(await (await fetch(`${url}/metrics`)).text()),
        );
      job.child.kill('SIGINT');
    }
    expect((await job.done).code, `${line}\n${job.output.stderr}`).toBe(0);
  }
});

it('the scenarios load, and the JSON Schema takes them and refuses faults', async () => {
  const written = blocks('yaml').map(([, code]) => parse(code));
  const good = [
    ...written,
    ...[...written, ...PRESETS.keys(), EVERYTHING].map((source) => loadScenario(source)),
    { $schema: 'a', csi: 'off' },
  ];
  const bad = [
    { user: {} },
    { users: { count: 0 } },
    { snrDb: 'high' },
    { array: { type: 'ring' } },
    { clusters: { rangeM: { uniform: 3 } } },
    { users: { sees: [[-1]] } },
  ];
  expect(await python('check_schema.py', JSON.stringify([...good, ...bad]))).toEqual([
    ...good.map(() => true),
    ...bad.map(() => false),
  ]);
  expect(loadScenario(good.at(-1))).toEqual(loadScenario({}));
});

it.each(PAGES)('the links of %s lead somewhere', (page) => {
  const anchorsOf = (file) =>
    readFileSync(file, 'utf8')
      .match(/^#+ .*/gm)
      .map((title) =>
        title
          .replace(/^#+ /, '')
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
  const broken = [
    ...readFileSync(page, 'utf8').matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g),
  ].filter(([, target, anchor]) => {
    const file = target ? join(dirname(page), target) : page;
    return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
