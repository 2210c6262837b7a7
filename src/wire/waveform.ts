import { BEAMS, BETWEEN, type WaveformOptions } from '../signal/waveform/types.js';
import { maxSamples } from './request.js';
import { enumOf, type pb } from './schema.js';

const beams = enumOf(...BEAMS);
const between = enumOf(...BETWEEN);

/** Each frame's paths take time to make, during which the client's other requests wait. */
const FRAMES_IN_A_REQUEST = 256;

/** The most samples that one Propagate may have. */
export function maxWaveformSamples(
  inputs: number,
  outputs: number,
  samplesPerFrame: number,
): number {
  const most = Math.min(maxSamples(1, outputs, inputs), FRAMES_IN_A_REQUEST * samplesPerFrame);
  return Math.max(1, Math.floor(most));
}

export function waveformOptionsToWire(options: WaveformOptions): pb.WaveformSettings.$Properties {
  const { sampleRate, downlink, users, antennas, ports, noise, seed, level } = options;
  return {
    sampleRate,
    downlink,
    users: users?.slice(),
    antennas: antennas?.slice(),
    beams: beams.toWire(options.beams),
    ports: ports?.map((members) => ({ members: [...members] })),
    between: between.toWire(options.between),
    noiseless: noise === false,
    seed,
    ...(level === 'measured' ? { levelMeasured: true } : { levelDb: level }),
  };
}

/** A number that names no beams or no way between frames stays a number, and is refused later. */
export function waveformOptionsFromWire(settings: pb.WaveformSettings): WaveformOptions {
  const { sampleRate, downlink, users, antennas, ports, noiseless, seed } = settings;
  return {
    sampleRate,
    downlink,
    users,
    antennas,
    beams: beams.fromWire(settings.beams) ?? ((settings.beams || undefined) as never),
    ports: ports.map(({ members }) => members),
    between: between.fromWire(settings.between) ?? ((settings.between || undefined) as never),
    noise: !noiseless,
    seed: seed === null ? undefined : Number(seed),
    level: settings.levelMeasured ? 'measured' : (settings.levelDb ?? undefined),
  };
}
