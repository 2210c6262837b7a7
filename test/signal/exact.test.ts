// By default a waveform meets the channel of every instant, whatever the frames' step is.
import { readFileSync, writeFileSync } from 'node:fs';
import { map } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { loadScenario, replay } from '../../src/index.js';
import { liveSource } from '../../src/stream/live-source.js';
import { scratch, xlchan } from '../support/cli.js';
import { save } from '../support/files.js';
import { BUSY, inSight } from '../support/frames.js';
import { SPREAD } from '../support/paths.js';
import { loadSignal, sameSignal, saveSignal } from '../support/signal-files.js';
import { blockOf, errorDb, through, turn, whiteBlock } from '../support/waveforms.js';

const FEW = { 'users.count': 2, 'array.elements': 64, 'evolution.stepSeconds': 0.001 };
const KMH = 1 / 3.6;

it.each([
  ['the defaults', 'multipath', {}, 5],
  ['28 GHz', 'multipath', { carrierHz: 28e9 }, 5],
  ['500 km/h', 'multipath', { 'users.speedMps': 500 * KMH }, 5],
  ['a step of 0.1 s', 'multipath', { 'evolution.stepSeconds': 0.1 }, 5],
  ['a site', 'semi-urban', {}, 5],
  ['births and deaths', BUSY, { 'evolution.stepSeconds': 0.05 }, 10],
  ['births and deaths alone', BUSY, { carrierHz: 1e7, 'evolution.stepSeconds': 0.1 }, 10],
])('is the channel at a step a hundred times finer, with %s', (_, base, set, frames) => {
  const scenario = loadScenario(base, { ...FEW, ...set });
  const step = scenario.evolution.stepSeconds / 100;
  const fine = loadScenario(scenario, { 'evolution.stepSeconds': step });
  const x = whiteBlock(2, 100 * frames);
  for (const more of [{}, { beams: 'mrc' }, { beams: 'zf', downlink: true }]) {
    const options = { sampleRate: 1 / step, noise: false, ...more };
    // Each sample then has a frame of its own.
    const wanted = through(fine, x, { ...options, between: 'hold' });
    expect(errorDb(through(scenario, x, options).samples, wanted.samples)).toBeLessThan(-50);
  }
});

it('gives a ray at the greatest Doppler shift its closed form, at the widest spacing of knots', () => {
  // The wavelength is 1 m, so the shift is 280 Hz, and ten knots share 0.28 of a turn.
  const scenario = inSight([[1e4, 0]], {
    carrierHz: 299_792_458,
    'array.elements': 1,
    'users.speedMps': 279.99,
    'clusters.speedMps': 0,
    'lineOfSight.headingDeg': 180,
    'evolution.stepSeconds': 0.001,
  });
  const y = through(
    scenario,
    blockOf(1, 5000, () => [1, 0]),
    { sampleRate: 1e6, noise: false },
  );
  const wanted = blockOf(1, 5000, (_, n) => turn((279.99 * n) / 1e6));
  expect(errorDb(y.samples, wanted.samples)).toBeLessThan(-50);
});

describe('a file that xlchan wrote', () => {
  const scenario = loadScenario(BUSY, {
    'evolution.stepSeconds': 0.004,
    wideband: { ...SPREAD, subcarriers: 4 },
  });
  const narrow = loadScenario(BUSY, { 'evolution.stepSeconds': 0.004 });
  const [x, options] = [whiteBlock(4, 1200), { sampleRate: 1e5, warn: () => undefined }];
  async function opened(path) {
    const stream = await replay(path);
    onTestFinished(() => stream.close());
    return stream;
  }

  it.each(['a.mcap', 'a.npz', 'a.mat'])(
    'gives the samples of its scenario, as %s',
    async (name) => {
      const stream = await opened(await save(scratch()(name), liveSource(scenario), 7, 3));
      expect(
        sameSignal(through(stream, x, options), through(scenario, x, { ...options, from: 7 })),
      ).toBe(true);
      expect(() => through(stream, whiteBlock(4, 1201), options)).toThrow('has no frame 10');
    },
  );

  /** Its frames from `first` on are doubled. */
  function doubled(first) {
    const source = liveSource(narrow);
    const double = (frame) =>
      frame.index < first ? frame : { ...frame, H: frame.H.map((value) => 2 * value) };
    return save(
      scratch()('a.npz'),
      { ...source, frames: (ticks$) => ticks$.pipe(source.frames, map(double)) },
      0,
      3,
    );
  }

  it('holds its own frames once they have been changed', async () => {
    const stream = await opened(await doubled(0));
    const held = through(narrow, x, { ...options, between: 'hold', noise: false });
    const y = through(stream, x, { ...options, noise: false });
    expect(
      errorDb(
        y.samples,
        held.samples.map((value) => 2 * value),
      ),
    ).toBeLessThan(-100);
    expect(() => through(stream, x, { ...options, between: 'exact' })).toThrow(
      'frame 0 has been changed',
    );
  });

  it('is refused at a later frame that has been changed, with advice that works', async () => {
    const stream = await opened(await doubled(2));
    expect(() => through(stream, x, options)).toThrow(
      /frame 2 has been changed; give .* or `between: "hold"`/,
    );
    expect(through(stream, x, { ...options, between: 'hold' }).ports).toBe(24);
  });

  it('is refused if any one subcarrier has been changed, since H does not tell the delays', async () => {
    const source = liveSource(scenario);
    const notch = (frame) => ({ ...frame, H: frame.H.slice().fill(0, 2 * 96, 4 * 96) });
    const frames = (ticks$) => ticks$.pipe(source.frames, map(notch));
    const stream = await opened(await save(scratch()('a.npz'), { ...source, frames }, 0, 3));
    expect(() => through(stream, x, options)).toThrow(
      'frame 0 is not the one that its scenario gives',
    );
  });

  it('keeps a delay that has been changed', async () => {
    const at = scratch();
    const input = saveSignal(at('x.npy'), x);
    writeFileSync(at('s.json'), JSON.stringify(scenario));
    await xlchan('run', at('s.json'), '--frames', 3, '--paths', '--out', at('a.mat'));
    const send = async () => {
      const flags = [
        '--in',
        input,
        '--out',
        at('y.npy'),
        '--sample-rate',
        1e5,
        '--force',
        '--json',
      ];
      return JSON.parse((await xlchan('propagate', at('a.mat'), ...flags)).stdout).between;
    };
    expect(await send()).toBe('exact');
    expect(
      errorDb((await loadSignal(at('y.npy'))).samples, through(scenario, x, options).samples),
    ).toBeLessThan(-100);
    const { delaySeconds } = liveSource(scenario)
      .pathReader()(0)
      .find(({ gains }) => gains.some(Boolean));
    const bytes = readFileSync(at('a.mat'));
    const stored = Buffer.from(Float64Array.of(delaySeconds).buffer);
    bytes.writeDoubleLE(2 * delaySeconds, bytes.indexOf(stored));
    writeFileSync(at('a.mat'), bytes);
    expect(await send()).toBe('hold');
  });
});

it('refuses to be exact off the time axis', () => {
  expect(() =>
    through(loadScenario(BUSY, { 'evolution.axis': 'array' }), whiteBlock(1, 9), {
      sampleRate: 1e4,
      between: 'exact',
    }),
  ).toThrow('needs the time axis');
});
