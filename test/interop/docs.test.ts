// Runs each code block of the reference pages by itself, and checks the links of all pages.
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { loadScenario } from '../../src/index.js';
import { PRESETS } from '../../src/scenario/presets.js';
import { liveSource } from '../../src/stream/live-source.js';
import { save } from '../support/files.js';
import { BUSY, EVERYTHING } from '../support/frames.js';
import { python } from '../support/interop.js';
import { blocksOf, linesOf, PAGES, Reader, succeeds } from '../support/manual.js';
import { startServer, until } from '../support/sockets.js';

const blocks = (...languages) =>
  PAGES.filter((page) => !page.startsWith('docs/guides/'))
    .flatMap(blocksOf)
    .filter(({ language }) => languages.includes(language));

it.each(blocks('js', 'python'))(
  'a $language block of $page runs (%#)',
  async ({ language, code, shown }) => {
    const reader = new Reader();
    for (const name of ['run.mcap', 'channel.npz'])
      await save(reader.path(name), liveSource(loadScenario(BUSY)), 0, 300);
    const pace = code.includes('lockstep') ? 'lockstep' : 'realtime';
    reader.url = (await startServer({ pace }, 'live')).url;
    const job = reader.script(language, code);
    // One of them goes on for ever.
    await until(() => job.child.exitCode !== null || job.output.stdout.length > 50_000);
    if (job.child.exitCode === null) return expect(job.output.stderr).toBe('');
    const printed = await succeeds(job, code);
    if (shown) expect(printed).toBe(shown);
  },
);

// Installing and Redis have tests of their own.
it.each(blocks('sh').filter(({ code }) => /^xlchan /m.test(code) && !code.includes('HOST')))(
  'the commands of $page run (%#)',
  async ({ code }) => {
    const reader = new Reader();
    copyFileSync('test/fixtures/scipy.mat', reader.path('measured.mat'));
    await reader.follow({
      language: 'python',
      code: 'import numpy; numpy.save("sionna.npy", numpy.ones((2, 1, 4, 3, 1, 2, 5)))',
    });
    for (const line of linesOf(code)) await reader.command(line);
    await reader.stop();
  },
);

it('the scenarios load, and the JSON Schema takes them and refuses faults', async () => {
  const written = blocks('yaml').map(({ code }) => parse(code));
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
