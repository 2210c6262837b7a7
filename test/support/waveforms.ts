// Signals, and the waveform formula worked out in float64 by its definition.
import { inverse, Matrix } from 'ml-matrix';
import { from } from 'rxjs';
import seedrandom from 'seedrandom';
import { loadScenario, propagate } from '../../src/index.js';
import { collect, meanSquaredGap, timesConjugate } from './frames.js';
import { pathsAt, responseOf } from './paths.js';
import { decibels, normals, range } from './stats.js';

export const turn = (turns) => [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
export const times = ([ar, ai], [br, bi]) => [ar * br - ai * bi, ar * bi + ai * br];
export const total = (values) => values.reduce((a, b) => [a[0] + b[0], a[1] + b[1]], [0, 0]);

export const lengthOf = ({ ports, samples }) => samples.length / (2 * ports);

export const rowOf = (block, port) =>
  block.samples.subarray(2 * port * lengthOf(block), 2 * (port + 1) * lengthOf(block));

export function blockOf(ports, length, value) {
  const samples = new Float32Array(2 * ports * length);
  for (let at = 0; at < ports * length; at++)
    samples.set(value(Math.floor(at / length), at % length), 2 * at);
  return { ports, samples };
}

export function whiteBlock(ports, length, seed = 'x') {
  const normal = normals(seed);
  return blockOf(ports, length, () => [normal() * Math.SQRT1_2, normal() * Math.SQRT1_2]);
}

export const columnsOf = (block, first, end) => ({
  ports: block.ports,
  samples: concatenated(
    range(block.ports).map((port) => rowOf(block, port).subarray(2 * first, 2 * end)),
  ),
});

function concatenated(arrays) {
  const all = new Float32Array(arrays.reduce((length, array) => length + array.length, 0));
  arrays.reduce((at, array) => (all.set(array, at), at + array.length), 0);
  return all;
}

export const joined = (blocks) => ({
  ports: blocks[0].ports,
  samples: concatenated(
    range(blocks[0].ports).flatMap((port) => blocks.map((block) => rowOf(block, port))),
  ),
});

/** The block, cut before each of these samples. */
export const cutAt = (block, cuts) =>
  [0, ...cuts].map((first, i) => columnsOf(block, first, cuts[i] ?? lengthOf(block)));

export const through = (channel, block, options, cuts = []) =>
  joined(collect(from(cutAt(block, cuts)).pipe(propagate(channel, options))));

/** How far `found` is from `wanted`, in dB of the latter's power. */
export const errorDb = (found, wanted) =>
  decibels(
    meanSquaredGap(found, wanted) /
      meanSquaredGap(
        wanted,
        wanted.map(() => 0),
      ),
  );

/** Three tones on each port, within 0.42 of the rate: the value of a port at any real sample number. */
export function tones(ports) {
  const random = seedrandom('tones');
  const parts = range(ports).map(() => range(3).map(() => [0.82 * random() - 0.41, random()]));
  return (port, n) => total(parts[port].map(([frequency, phase]) => turn(frequency * n + phase)));
}

/** W as antennas × users of [re, im]: H or H(HᴴH)⁻¹, with columns of unit norm or zero. */
export function beamsFor(kind, H, users) {
  const rows = range(H.length / (2 * users));
  const entry = (m, k) => [H[2 * (m * users + k)], H[2 * (m * users + k) + 1]];
  const heard = range(users).filter((k) => rows.some((m) => Math.hypot(...entry(m, k)) > 0));
  let column = (k) => rows.map((m) => entry(m, k));
  if (kind === 'zf' && heard.length > 0) {
    const part = (m, which, sign = 1) => heard.map((k) => sign * entry(m, k)[which]);
    const real = new Matrix([
      ...rows.map((m) => [...part(m, 0), ...part(m, 1, -1)]),
      ...rows.map((m) => [...part(m, 1), ...part(m, 0)]),
    ]);
    const V = real.mmul(inverse(real.transpose().mmul(real)));
    column = (k) =>
      rows.map((m) => [m, m + rows.length].map((row) => V.get(row, heard.indexOf(k))));
  }
  const columns = range(users).map((k) => {
    if (!heard.includes(k)) return rows.map(() => [0, 0]);
    const norm = Math.hypot(...column(k).flat());
    return column(k).map(([re, im]) => [re / norm, im / norm]);
  });
  return rows.map((m) => columns.map((values) => values[m]));
}

/** A frame's paths, each with its user's row and its gain on every row of the array's side. */
function echoesOf(paths, antennaCount, { users, antennas = range(antennaCount), beams, ports }) {
  const own = paths.filter(({ userId }) => users.includes(userId));
  const chosen = (H, width) =>
    antennas.flatMap((m) => [...H.subarray(2 * m * width, 2 * (m + 1) * width)]);
  const W =
    beams &&
    beamsFor(beams, chosen(responseOf(own, [0], antennaCount, users), users.length), users.length);
  return own.map((path) => {
    const all = responseOf([path], [0], antennaCount, [path.userId]);
    let gains = antennas.map((m) => [all[2 * m], all[2 * m + 1]]);
    if (W)
      gains = users.map((_, k) => total(gains.map((gain, m) => timesConjugate(gain, W[m][k]))));
    const joinedGains = ports?.map((ids) =>
      times(total(ids.map((id) => gains[(W ? users : antennas).indexOf(id)])), [
        ids.length ** -0.5,
        0,
      ]),
    );
    return { ...path, row: users.indexOf(path.userId), gains: joinedGains ?? gains };
  });
}

/** The outputs at the listed samples, as outputs × samples. `options.users` must be given. */
export function formula(scenario, antennaCount, x, options, sampleNumbers) {
  const { sampleRate, downlink, users, from: first = 0, between = 'exact' } = options;
  const { stepSeconds } = scenario.evolution;
  const offset = (key, userId) => scenario.radio?.[key][userId] ?? 0;
  const cache = new Map();
  const echoes = (index) => {
    if (!cache.has(index))
      cache.set(index, echoesOf(pathsAt(scenario, [index])[0], antennaCount, options));
    return cache.get(index);
  };
  /** The model's own paths at that instant, as frame 1 of a scenario with that step. */
  const echoesAt = (time) =>
    echoesOf(
      pathsAt(loadScenario(scenario, { 'evolution.stepSeconds': time }), [1])[0],
      antennaCount,
      options,
    );
  const outputs = downlink
    ? users.length
    : (options.ports ?? (options.beams ? users : options.antennas) ?? range(antennaCount)).length;
  const samples = sampleNumbers.map((n) => {
    const time = first * stepSeconds + n / sampleRate;
    const position = first + n / (sampleRate * stepSeconds);
    const index = Math.floor(position + 1e-9);
    const later = between === 'linear' ? position - index : 0;
    const terms = range(outputs).map(() => []);
    const shares =
      between === 'exact'
        ? [[echoesAt(time), 1]]
        : [
            [echoes(index), 1 - later],
            [echoes(index + 1), later],
          ];
    for (const [own, weight] of shares) {
      for (const { row, userId, delaySeconds, gains } of own) {
        const delay = delaySeconds + offset('timingOffsetSeconds', userId);
        const turns = offset('carrierOffsetHz', userId) * (downlink ? -time : time - delay);
        const factor = times([weight, 0], turn(turns));
        gains.forEach((gain, port) =>
          terms[downlink ? row : port].push(
            times(times(gain, factor), x(downlink ? port : row, n - delay * sampleRate)),
          ),
        );
      }
    }
    return terms.map(total);
  });
  return range(outputs).flatMap((output) => samples.flatMap((sample) => sample[output]));
}

export const samplesAt = (block, sampleNumbers) =>
  range(block.ports).flatMap((port) => {
    const row = rowOf(block, port);
    return sampleNumbers.flatMap((n) => [row[2 * n], row[2 * n + 1]]);
  });

/** The mean of a row times exp(−j2π·frequency·n), over `length` samples from `first`. */
export function component(row, frequency, first = 0, length = row.length / 2) {
  let [re, im] = [0, 0];
  for (let n = 0; n < length; n++) {
    const [cos, sin] = turn(-frequency * n);
    const [a, b] = [row[2 * (first + n)], row[2 * (first + n) + 1]];
    re += a * cos - b * sin;
    im += a * sin + b * cos;
  }
  return [re / length, im / length];
}

export const meanPower = (values) =>
  (2 * values.reduce((sum, value) => sum + value * value, 0)) / values.length;

/** The same signal after `latency` zeros, cut to its former length. */
export const late = (block, latency) =>
  joined([
    blockOf(block.ports, latency, () => [0, 0]),
    columnsOf(block, 0, lengthOf(block) - latency),
  ]);
