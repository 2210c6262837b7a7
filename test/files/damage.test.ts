import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { InputError } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { jsonLines, scratch, serving, start, xlchan } from '../support/cli.js';
import { read, save } from '../support/files.js';
import { indicesOf } from '../support/frames.js';
import { startServer } from '../support/sockets.js';
import { SMALL, smallTrace } from '../support/small-trace.js';
import { range } from '../support/stats.js';

it('finds the chunks after a damaged one in a trace that is also cut', async () => {
  const { path, bytes, startOf } = await smallTrace();
  writeFileSync(
    path('hurt.mcap'),
    bytes.fill(0, startOf(12), startOf(15)).subarray(0, startOf(45)),
  );
  const { frames, warnings } = await read(path('hurt.mcap'));
  expect(indicesOf(frames)).toEqual([...range(10), ...range(20, 20)]);
  expect(warnings[1]).toContain('frames 10 to 19 are damaged');
});

it('info --verify notices frames that are not those of the scenario', async () => {
  const source = liveSource(SMALL);
  const path = await save(
    scratch()('a.mcap'),
    { ...source, info: { ...source.info, scenario: { ...SMALL, seed: 2 } } },
    0,
    5,
  );
  expect(await xlchan('info', path, '--verify')).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('5 of 5 frames DIFFER'),
  });
  // As in a pipe to `head` or `grep -q`.
  const unread = start('info', path, '--verify');
  unread.child.stdout.destroy();
  expect(await unread.done).toMatchObject({ code: 1, stderr: '' });
});

it('an existing file stays without --force, and until the new recording has a frame', async () => {
  const path = scratch();
  writeFileSync(path('run.mcap'), 'precious');
  await expect(startServer({ record: path('run.mcap') })).rejects.toThrow(InputError);
  await (await startServer({ record: path('run.mcap'), force: true, pace: 'lockstep' })).close();
  expect([readdirSync(path()), readFileSync(path('run.mcap'), 'utf8')]).toEqual([
    ['run.mcap'],
    'precious',
  ]);
  const server = await serving('serve', '--record', path('run.mcap'), '--force');
  const [{ index }] = jsonLines(
    (await xlchan('watch', server.url, '--json', '--frames', 1)).stdout,
  );
  server.child.kill();
  await server.done;
  expect((await read(path('run.mcap'))).frames.length).toBeGreaterThan(index);
});
