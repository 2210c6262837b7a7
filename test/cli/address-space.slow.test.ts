import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { launch, MAIN, scratch, SMALL_SCENARIO, xlchan } from '../support/cli.js';
import { pipedJob } from '../support/piped-job.js';
import { until } from '../support/sockets.js';

const RUN = ['run', ...SMALL_SCENARIO];

/** Starts Node with 8 GiB of address space. */
function limited(args, redirection = '') {
  const script = `ulimit -v ${8 * 2 ** 20} && exec "$0" "$@" ${redirection}`;
  return launch('bash', ['-c', script, process.execPath, ...args]);
}

const command = (...args) => limited([MAIN, ...args]).done;

describe.runIf(process.platform === 'linux')('under ulimit -v', () => {
  it('runs threads, zstd, HDF5 and signals, with the same results', async () => {
    const path = scratch();
    writeFileSync(path('x.cf32'), new Float32Array(200).fill(1));
    const signal = ['--in', path('x.cf32'), '--users', 0, '--sample-rate', 1e6];
    for (const args of [
      [...RUN, '--frames', 9, '--workers', 2, '--compress', '--out', path('a.mcap')],
      ['convert', path('a.mcap'), path('a.npy')],
      ['info', 'test/fixtures/version-73.mat', '--axes', 'frame,antenna,user'],
      ['propagate', 'live', ...signal, '--workers', 2, '--out', path('y.npy')],
    ])
      expect(await command(...args)).toMatchObject({ code: 0 });
    await xlchan(...RUN, '--frames', 9, '--out', path('b.npy'));
    expect(readFileSync(path('a.npy'))).toEqual(readFileSync(path('b.npy')));
  });

  it('sweeps more points than there is room for memories, and refuses too many threads', async () => {
    const flags = ['--vary', 'snrDb=1:1:40', '--trials', 1, '--out', scratch()('a.csv')];
    const sweep = (workers) => command('sweep', ...SMALL_SCENARIO, ...flags, '--workers', workers);
    expect(await sweep(16)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('at most 4'),
    });
    expect(await sweep(3)).toMatchObject({ code: 0 });
  });

  it.each([
    ['/dev/stdin', '<<<'],
    ['/dev/fd/3', '3<<<'],
  ])('reads %s', async (name, redirection) => {
    const { stdout } = await limited([MAIN, 'scenario', name], `${redirection}'seed: 77'`).done;
    expect(stdout).toContain('seed: 77');
  });

  it.each([
    ['SIGINT', 0],
    ['SIGTERM', 0],
    ['SIGKILL', null],
  ])('ends a server on %s', async (signal, code) => {
    const job = limited([MAIN, 'serve', ...SMALL_SCENARIO, '--port', 0]);
    await until(() => job.output.stdout.includes('ws:'));
    job.child.kill(signal);
    // It waits for the standard streams, which a surviving process would hold open.
    expect((await job.done).code).toBe(code);
  });

  it("runs Python's engine, which ends with the process that Python kills", async () => {
    const job = limited(['dist/src/cli/piped/main.js']);
    job.child.stdin.write(pipedJob({ job: 'generate', scenario: 'live', frames: 1e6, from: 0 }));
    await until(() => job.output.stdout.length > 1e5 || job.child.exitCode !== null);
    job.child.kill('SIGKILL');
    expect((await job.done).code).toBe(null);
  });

  it.each([
    "for await (const _ of xlchan.emulate('live', { frames: 2, pace: 'fast' }));",
    "await xlchan.sweep('live', { trials: 2, workers: 2 });",
    "await xlchan.replay('test/fixtures/version-73.mat', { axes: 'frame,antenna,user' });",
    'for await (const _ of await xlchan.replay(process.argv[1]));',
  ])('gives advice that works for the library: %s', async (work) => {
    const trace = scratch()('a.mcap');
    if (work.includes('argv')) await xlchan(...RUN, '--frames', 9, '--compress', '--out', trace);
    const program = `import * as xlchan from './dist/src/index.js'; try { ${work} } catch (error) { console.log(error.message); }`;
    const node = (...flags) =>
      limited([...flags, '--input-type=module', '-e', program, trace]).done;
    const { code, stdout } = await node();
    expect([code, stdout]).toEqual([0, expect.stringContaining('limited to 8 GiB')]);
    expect(await node(...stdout.match(/--\S+/g))).toMatchObject({ code: 0, stdout: '' });
  });
});
