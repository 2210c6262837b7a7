// Long stretches of many paths go through transforms, and short ones through delay lines.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { loadScenario } from '../../src/index.js';
import { Fft } from '../../src/kernel/fft.js';
import { Kernel } from '../../src/kernel/kernel.js';
import { planOf } from '../../src/signal/waveform/route-cost.js';
import { liveSource } from '../../src/stream/live-source.js';
import { Waveform } from '../../src/stream/waveform.js';
import { range } from '../support/stats.js';
import {
  blockOf,
  component,
  errorDb,
  formula,
  rowOf,
  samplesAt,
  through,
  tones,
  whiteBlock,
} from '../support/waveforms.js';

const sampleRate = 3e6;
const users = [4, 0, 1, 3, 2];
const scenario = loadScenario('multipath', {
  'array.elements': 22,
  'users.count': 5,
  radio: {
    carrierOffsetHz: [900, -75, 0, 190, 4e4],
    timingOffsetSeconds: [0, 7e-6, 1e-5, 0, 3e-7],
  },
});

/** The size of the transforms for the first samples, if they take any. */
function sizeFor(channel, x, options, length) {
  const waveform = new Waveform(liveSource(channel), options, 0, { ports: x.ports, length });
  return planOf(waveform.settings, waveform.segments(length).next().value).size;
}

it.each(range(9).map((i) => 64 << i))(
  'a transform of %i points holds the bins of a tone, and is undone',
  (size) => {
    const kernel = new Kernel();
    const [fft, rowBytes] = [new Fft(kernel, size), 8 * size + 16];
    const [rows, points] = [kernel.allocate(4 * rowBytes), kernel.allocate(32 * size)];
    const x = whiteBlock(4, size);
    for (const lane of range(4)) kernel.f32.set(rowOf(x, lane), (rows + lane * rowBytes) / 4);
    kernel.loops.rowsToPoints(points, size, rows, rowBytes, size);
    const before = kernel.f32.slice(points / 4, points / 4 + 8 * size);
    fft.forward(points);
    const bins = range(size).map((bin) =>
      [2, 6].map((at) => kernel.f32[points / 4 + 8 * bin + at] / size),
    );
    for (const k of [0, 1, 37, size - 1]) {
      const [re, im] = component(rowOf(x, 2), k / size);
      expect(Math.min(...bins.map((bin) => Math.hypot(bin[0] - re, bin[1] - im)))).toBeLessThan(
        1e-6,
      );
    }
    fft.inverse(points);
    const after = kernel.f32.slice(points / 4, points / 4 + 8 * size).map((value) => value / size);
    expect(errorDb(after, before)).toBeLessThan(-120);
  },
);

describe.each([
  [{}, 5],
  [{ downlink: true }, 22],
  [{ beams: 'zf' }, 5],
  [{ beams: 'mrc', downlink: true, between: 'hold' }, 5],
  [{ ports: [range(9, 3), [20, 14]], between: 'linear' }, 5],
])('with %j', (more, inputs) => {
  const options = { sampleRate, users, ...more };

  it('tones follow the formula', () => {
    const x = tones(inputs);
    const block = blockOf(inputs, 7000, x);
    expect(sizeFor(scenario, block, options, 7000)).toBeGreaterThan(0);
    const y = through(scenario, block, { ...options, noise: false });
    const checked = range(25).map((i) => 150 + 271 * i);
    expect(errorDb(samplesAt(y, checked), formula(scenario, 22, x, options, checked))).toBeLessThan(
      -50,
    );
  });

  it('any cutting of the input agrees to −100 dB', () => {
    const x = whiteBlock(inputs, 4000);
    const whole = through(scenario, x, options).samples;
    const short = range(799).map((i) => 5 + 5 * i);
    const cuttings = fc
      .array(fc.nat(4000), { maxLength: 30 })
      .map((cuts) => cuts.sort((a, b) => a - b));
    fc.assert(
      fc.property(cuttings, (cuts) => {
        expect(errorDb(through(scenario, x, options, cuts).samples, whole)).toBeLessThan(-100);
      }),
      { seed: 1, numRuns: 6, examples: [[short]] },
    );
  });
});

it('the shortest of those cuts take delay lines, so the two routes agree', () => {
  expect(sizeFor(scenario, whiteBlock(5, 5), { sampleRate }, 5)).toBeUndefined();
});

it('a delay at the limit takes delay lines, whose memory does not follow the pairs of ports', () => {
  const late = loadScenario(scenario, { 'radio.timingOffsetSeconds': 65_400 / sampleRate });
  const x = whiteBlock(1, 66_000);
  const options = { sampleRate, antennas: [7], noise: false };
  expect(sizeFor(late, x, options, 5000)).toBeUndefined();
  const y = rowOf(through(late, x, options), 0);
  expect(y.findIndex(Boolean) / 2).toBeGreaterThanOrEqual(65_400 - 16);
});
