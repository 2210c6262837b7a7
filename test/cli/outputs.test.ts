import {
  chmodSync,
  existsSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { describe, expect, it } from 'vitest';
import { replay, serve, sweep } from '../../src/index.js';
import { launch, MAIN, scratch, SMALL_SCENARIO, start, xlchan } from '../support/cli.js';
import { read } from '../support/files.js';
import { until } from '../support/sockets.js';

const RUN = ['run', ...SMALL_SCENARIO];
const SWEEP = ['sweep', ...SMALL_SCENARIO, '--workers', 1];
const SIGNAL = '--users 0 --antennas 0 --sample-rate 1e6'.split(' ');
const text = (path) => readFileSync(path, 'utf8');

function againstRival(env, ...args) {
  const imports = ['windows-files.js', 'rival-job.js'].flatMap((name) => [
    '--import',
    new URL(`../support/${name}`, import.meta.url).href,
  ]);
  return launch(process.execPath, [...imports, MAIN, ...args], { env: { ...process.env, ...env } })
    .done;
}

describe.each([
  ['with', {}],
  ['without', { NO_LINKS: '1' }],
])('a name that another job takes first, %s hard links', (_, env) => {
  it('leaves both results', async () => {
    const path = scratch();
    writeFileSync(path('a.2.npz'), 'second');
    const out = path('a.npz');
    const { code, stderr } = await againstRival(
      { ...env, RIVAL: out },
      ...RUN,
      '--frames',
      3,
      '--out',
      out,
    );
    expect([code, text(out), text(path('a.2.npz'))]).toEqual([1, 'first', 'second']);
    expect(stderr).toContain(`result is in ${path('a.3.npz')}`);
    expect((await read(path('a.3.npz'))).frames).toHaveLength(3);
    expect(readdirSync(path())).toHaveLength(3);
  });

  it('keeps a pair together', async () => {
    const path = scratch();
    const out = path('a.sigmf-meta');
    const { code } = await againstRival(
      { ...env, RIVAL: out },
      ...RUN,
      '--frames',
      1,
      '--out',
      out,
    );
    expect([code, text(out)]).toEqual([1, 'first']);
    expect(readdirSync(path())).toEqual(['a.2.sigmf-data', 'a.2.sigmf-meta', 'a.sigmf-meta']);
  });

  it('stops a recording before its first frame', async () => {
    const path = scratch();
    const out = path('a.mcap');
    const { code } = await againstRival(
      { ...env, RIVAL: out },
      ...RUN,
      '--frames',
      1,
      '--out',
      out,
    );
    expect([code, text(out), readdirSync(path())]).toEqual([2, 'first', ['a.mcap']]);
  });
});

it("keeps a sweep's result, and the result and checkpoint of another", async () => {
  const path = scratch();
  const [out, checkpoint] = [path('a.csv'), path('a.csv.checkpoint')];
  // The scenario comes through a pipe, so the sweep waits between its checks and its trials.
  await launch('mkfifo', [path('scenario')]).done;
  const job = xlchan('sweep', path('scenario'), '--workers', 1, '--trials', 2, '--out', out);
  const script = 'exec >"$0"; printf first >"$1"; echo "{extends: live, array: {elements: 32}}"';
  await launch('sh', ['-c', script, path('scenario'), out]).done;
  expect([(await job).code, text(out)]).toEqual([1, 'first']);
  expect(text(path('a.2.csv'))).toContain('mmse');

  const theirs = text(checkpoint);
  const warnings = [];
  await sweep('live', {
    trials: 1,
    workers: 1,
    checkpoint: path('shared'),
    onProgress: (done) => done === 0 && writeFileSync(path('shared'), theirs),
    warn: (line) => warnings.push(line),
  });
  expect(text(path('shared'))).toBe(theirs);
  expect(warnings).toContainEqual(expect.stringContaining('another job'));
});

describe('an output that is an input', () => {
  async function expectRefusal(input, ...args) {
    const before = readFileSync(input);
    const { code, stderr } = await xlchan(...args, '--force');
    expect([code, stderr]).toEqual([2, expect.stringContaining('give the output another name')]);
    expect(readFileSync(input)).toEqual(before);
  }

  it('is refused under every name', async () => {
    const path = scratch();
    const trace = path('r.mcap');
    await xlchan(...RUN, '--frames', 3, '--out', trace);
    symlinkSync(trace, path('soft.mcap'));
    linkSync(trace, path('hard.mcap'));
    symlinkSync(path(), path('folder'));
    for (const name of ['soft.mcap', 'hard.mcap', 'folder/r.mcap'])
      await expectRefusal(trace, 'convert', trace, path(name));
    await expectRefusal(trace, 'replay', trace, '--port', 0, '--record', trace);
  });

  it('is refused for a signal and for its channel', async () => {
    const path = scratch();
    const [x, H] = [path('x.cf32'), path('H.mat')];
    writeFileSync(x, new Float32Array(200).fill(1));
    await xlchan('run', 'live', '--frames', 3, '--out', H);
    await expectRefusal(x, 'propagate', 'live', ...SIGNAL, '--in', x, '--out', x);
    await expectRefusal(H, 'propagate', H, ...SIGNAL, '--in', x, '--out', H);
  });

  it('is refused for a file that a scenario needs, before any trial', async () => {
    const path = scratch();
    const [base, routes] = [path('base.csv'), path('routes.csv')];
    writeFileSync(base, 'extends: live');
    writeFileSync(path('s.yaml'), 'extends: base.csv');
    await expectRefusal(base, 'sweep', path('s.yaml'), '--trials', 1e8, '--out', base);
    writeFileSync(routes, 'user,x,y\n0,10,10\n0,20,10\n');
    const set = ['--set', `site.routes=${routes}`];
    await expectRefusal(routes, 'run', 'semi-urban', ...set, '--frames', 1, '--out', routes);
  });

  it('is refused by the library, until a replay is closed', async () => {
    const path = scratch();
    const options = { port: 0, record: path('r.mcap'), force: true };
    await xlchan(...RUN, '--frames', 3, '--out', options.record);
    const stream = await replay(options.record);
    await expect(serve('live', options)).rejects.toThrow('also an input');
    stream.close();
    await (await serve('live', options)).close();
    writeFileSync(path('s.yaml'), 'extends: live');
    await expect(sweep(path('s.yaml'), { trials: 1, checkpoint: path('s.yaml') })).rejects.toThrow(
      'also an input',
    );
  });
});

it.each([
  ['a.npz', 0o600, [...RUN, '--frames', 1]],
  ['a.mcap', 0o444, [...RUN, '--frames', 1]],
  ['a.csv', 0o666, [...SWEEP, '--trials', 1]],
])('keeps the mode of a replaced %s', async (name, mode, args) => {
  const out = scratch()(name);
  writeFileSync(out, '');
  chmodSync(out, mode);
  expect((await xlchan(...args, '--out', out, '--force')).code).toBe(0);
  expect(statSync(out).size).toBeGreaterThan(0);
  expect(statSync(out).mode & 0o777).toBe(mode);
});

it('writes through a link that leads to nothing yet', async () => {
  const path = scratch();
  symlinkSync('b.npy', path('a.npy'));
  expect((await xlchan(...RUN, '--frames', 1, '--out', path('a.npy'))).code).toBe(0);
  expect([lstatSync(path('a.npy')).isSymbolicLink(), existsSync(path('b.npy'))]).toEqual([
    true,
    true,
  ]);
});

it("removes a killed job's part, but not that of one that runs, or of another machine", async () => {
  const path = scratch();
  const parts = () => readdirSync(path()).filter((name) => name.endsWith('.part'));
  const args = [...RUN, '--out', path('a.csv'), '--force', '--frames'];
  const job = start(...args, 1e8);
  const part = await until(() => parts()[0]);
  job.child.kill('SIGSTOP');
  await xlchan(...args, 1);
  expect(parts()).toEqual([part]);
  job.child.kill('SIGKILL');
  await job.done;
  const foreign = part.replace(/\w+-/, 'elsewhere-');
  writeFileSync(path(foreign), '');
  await xlchan(...args, 1);
  expect(parts()).not.toContain(part);
  expect(parts()).toEqual([foreign]);
});
