import { readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { loadScenario, replay } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, start, xlchan } from '../support/cli.js';
import { save } from '../support/files.js';
import { BUSY, channelsOf, multiply } from '../support/frames.js';
import { loadSignal, sameSignal, saveSignal } from '../support/signal-files.js';
import { until } from '../support/sockets.js';
import { columnsOf, errorDb, through, whiteBlock } from '../support/waveforms.js';

it.each([
  [[], {}, 3],
  [
    ['--downlink', '--antennas', '100-139'],
    { downlink: true, antennas: [...Array(40).keys()].map((m) => 100 + m) },
    40,
  ],
  [
    ['--beams', 'zf', '--between', 'hold', '--no-noise'],
    { beams: 'zf', between: 'hold', noise: false },
    3,
  ],
])(
  'with %j, three threads give the bytes of one, and the signal of the operator',
  async (flags, options, ports) => {
    const at = scratch();
    const x = whiteBlock(ports, 60_000);
    const radio = { carrierOffsetHz: 300, timingOffsetSeconds: 1e-5 };
    const input = saveSignal(at('x.npy'), x);
    const sent = async (workers) => {
      const out = at(`${workers}.npy`);
      const given = ['--set', `radio=${JSON.stringify(radio)}`, '--sample-rate', 2e6, ...flags];
      const { code, stderr } = await xlchan(
        'propagate',
        'multipath',
        '--in',
        input,
        '--out',
        out,
        '--workers',
        workers,
        ...given,
      );
      expect(code, stderr).toBe(0);
      return loadSignal(out);
    };
    const [one, three] = [await sent(1), await sent(3)];
    expect(sameSignal(three, one)).toBe(true);
    const wanted = through(loadScenario('multipath', { radio }), x, {
      sampleRate: 2e6,
      ...options,
    });
    expect(errorDb(one.samples, wanted.samples)).toBeLessThan(-100);
  },
);

it('holds each frame of an imported H, with a timing offset of its own', async () => {
  const at = scratch();
  const scenario = loadScenario(BUSY);
  await save(at('H.npy'), liveSource(scenario), 0, 3);
  const x = whiteBlock(4, 30);
  const { code, stderr } = await xlchan(
    'propagate',
    at('H.npy'),
    '--step',
    0.01,
    '--in',
    saveSignal(at('x.npy'), x),
    '--out',
    at('y.mat'),
    '--sample-rate',
    1000,
    '--no-noise',
    '--set',
    'radio.timingOffsetSeconds=0.002',
  );
  expect(code, stderr).toBe(0);
  const y = await loadSignal(at('y.mat'));
  const { H } = channelsOf(scenario, [2])[0];
  expect(
    errorDb(columnsOf(y, 20, 30).samples, multiply(H, columnsOf(x, 18, 28).samples, 4)),
  ).toBeLessThan(-100);
});

it('lets the last frame of a trace hold, in the library too', async () => {
  const scenario = loadScenario(BUSY, { 'evolution.stepSeconds': 0.01 });
  const trace = await replay(await save(scratch()('a.mcap'), liveSource(scenario), 0, 2));
  const [x, options] = [whiteBlock(4, 20), { sampleRate: 1000, between: 'linear' }];
  const y = through(trace, x, options);
  expect(sameSignal(columnsOf(y, 0, 10), columnsOf(through(scenario, x, options), 0, 10))).toBe(
    true,
  );
  expect(
    sameSignal(
      columnsOf(y, 10, 20),
      columnsOf(through(scenario, x, { ...options, between: 'hold' }), 10, 20),
    ),
  ).toBe(true);
  expect(() => through(trace, whiteBlock(4, 21), options)).toThrow('has no frame 2');
  trace.close();
});

it.each([
  ['live', 'x.npy', [], 'x.npy does not give its sample rate; add --sample-rate'],
  [
    'live',
    'x.sigmf-meta',
    ['--sample-rate', 2e6],
    'gives its sample rate as 1000000, and --sample-rate as 2000000',
  ],
  [
    'live',
    'tall.npy',
    ['--sample-rate', 1e6],
    "tall.npy is read as 500 ports × 2 samples, and the channel's users are only 16; for 2 ports × 500 samples, add --transpose",
  ],
  ['live', 'x.npy', ['--sample-rate', 1e6, '--users', '0-2'], 'and 3 users are listed'],
  [
    'live',
    'x.npy',
    ['--sample-rate', 1e6, '--set', 'radio.timingOffsetSeconds=0.1'],
    'a delay of 100000 samples, and the limit is 65536',
  ],
  ['live', 'x.npy', ['--sample-rate', 1e6, '--step', 1], '--step describes H in a file'],
  [
    'a.mcap',
    'x.npy',
    ['--sample-rate', 1e4],
    /no frame 3: from frame 0 on it carries 30 samples .*x.npy has 500/,
  ],
  ['a.mcap', 'x.npy', ['--sample-rate', 1e6, '--from', 9], 'has frames 0 to 2, and not frame 9'],
  ['a.mcap', 'x.npy', ['--sample-rate', 1e6, '--set', 'users.count=2'], 'only the keys of radio'],
  ['wide.npy', 'x.npy', ['--sample-rate', 1e6], 'subcarriers, which do not tell the delays'],
])('refuses %s with %s and %j, and writes nothing', async (source, input, flags, message) => {
  const at = scratch();
  const x = whiteBlock(2, 500);
  saveSignal(at('x.npy'), x);
  saveSignal(at('tall.npy'), x, [500, 2]);
  writeFileSync(at('x.sigmf-data'), x.samples);
  writeFileSync(
    at('x.sigmf-meta'),
    '{"global":{"core:datatype":"cf32_le","core:sample_rate":1e6}}',
  );
  await save(at('a.mcap'), liveSource(loadScenario('live')), 0, 3);
  await save(at('wide.npy'), liveSource(loadScenario(BUSY, { 'wideband.subcarriers': 4 })), 0, 1);
  const before = readdirSync(at());
  const { code, stderr } = await xlchan(
    'propagate',
    source === 'live' ? source : at(source),
    '--in',
    at(input),
    '--out',
    at('y.npy'),
    ...flags,
  );
  expect(stderr).toMatch(message);
  expect(code).toBe(2);
  expect(readdirSync(at())).toEqual(before);
});

it.each([1, 2])('leaves no file when it is interrupted on %i threads', async (workers) => {
  const at = scratch();
  writeFileSync(at('x.cf32'), '');
  truncateSync(at('x.cf32'), 2 ** 30);
  const job = start(
    'propagate',
    'multipath',
    '--in',
    at('x.cf32'),
    '--out',
    at('y.cf32'),
    '--sample-rate',
    1e5,
    '--antennas',
    0,
    '--workers',
    workers,
  );
  await until(() => readdirSync(at()).length > 1);
  job.child.kill('SIGINT');
  const { code, stderr } = await job.done;
  expect([code, readdirSync(at())]).toEqual([130, ['x.cf32']]);
  expect(stderr).toContain('nothing was saved');
});

it('warns when no path reaches the chosen antennas', async () => {
  const at = scratch();
  const { stderr } = await xlchan(
    'propagate',
    'multipath',
    '--downlink',
    '--in',
    saveSignal(at('x.npy'), whiteBlock(2, 50)),
    '--out',
    at('y.npy'),
    '--sample-rate',
    1e6,
  );
  expect(stderr).toContain('warning: no path joins these users and antennas');
});
