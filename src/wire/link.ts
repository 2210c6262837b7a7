import { bitsPerSymbol, MODULATIONS } from '../signal/link/qam.js';
import type {
  LinkBlock,
  LinkOptions,
  LinkSettings,
  Results,
  Score,
  Standing,
} from '../signal/link/types.js';
import { bytesOf, floatsOf } from './bytes.js';
import { plain } from './plain.js';
import { enumOf, type pb } from './schema.js';

const modulations = enumOf(...MODULATIONS);

/** A narrowband array has no subcarrier axis. */
export function shapeOf(subcarriers: number, rows: number, columns: number): number[] {
  return subcarriers > 1 ? [subcarriers, rows, columns] : [rows, columns];
}

export function arrayToWire(
  values: Float32Array | Uint8Array,
  shape: number[],
): pb.ComplexArray.$Properties {
  return { shape, data: bytesOf(values) };
}

export function settingsToWire(options: LinkOptions): pb.LinkSettings.$Properties {
  return { ...options, modulation: modulations.toWire(options.modulation) };
}

/** Leaves out what is to have its default. */
export function settingsFromWire({
  modulation,
  symbols,
  pilots,
  seed,
  truth,
  snrDb,
}: pb.LinkSettings): LinkOptions {
  return {
    modulation: modulations.fromWire(modulation),
    symbols: symbols || undefined,
    pilots: pilots || undefined,
    seed: seed === null ? undefined : Number(seed),
    truth,
    ...(snrDb !== null && { snrDb }),
  };
}

export function blockToWire(
  block: LinkBlock,
  { subcarriers, antennas, users }: Record<'subcarriers' | 'antennas' | 'users', number>,
): pb.LinkBlock.$Properties {
  const { settings, x, bits, constellation } = block;
  const { symbols, pilots, modulation } = settings;
  return {
    settings: settingsToWire(settings),
    noiseVariance: block.noiseVariance,
    y: arrayToWire(block.y, shapeOf(subcarriers, antennas, symbols)),
    yPilots: arrayToWire(block.yPilots, shapeOf(subcarriers, antennas, pilots)),
    pilots: arrayToWire(block.pilots, [users, pilots]),
    constellation: arrayToWire(constellation, [constellation.length / 2]),
    x: x && arrayToWire(x, shapeOf(subcarriers, users, symbols)),
    bits:
      bits && arrayToWire(bits, shapeOf(subcarriers, users, symbols * bitsPerSymbol(modulation))),
  };
}

export function blockFromWire({
  settings,
  noiseVariance,
  y,
  yPilots,
  pilots,
  constellation,
  x,
  bits,
}: pb.LinkBlock): LinkBlock {
  return {
    settings: settingsFromWire(settings) as LinkSettings,
    noiseVariance,
    y: floatsOf(y.data),
    yPilots: floatsOf(yPilots.data),
    pilots: floatsOf(pilots.data),
    constellation: floatsOf(constellation.data),
    ...(x && bits && { x: floatsOf(x.data), bits: new Uint8Array(bits.data) }),
  };
}

function resultsToWire({ frames, symbols, bits, ...rates }: Results): pb.Results.$Properties {
  return { frames, symbols, bits, rates: rates as unknown as pb.Results['rates'] };
}

function resultsFromWire(results: pb.Results): Results {
  const { rates, ...counts } = plain<Results & { rates: object }>(results);
  return { ...counts, ...rates };
}

export function standingToWire(standing: Standing): pb.Standing.$Properties {
  const { settings, total } = standing;
  return {
    ...(standing as unknown as pb.Standing),
    settings: settingsToWire(settings),
    total: resultsToWire(total),
  };
}

export function standingFromWire(standing: pb.Standing): Standing {
  return {
    ...plain<Standing>(standing),
    settings: settingsFromWire(standing.settings) as LinkSettings,
    total: resultsFromWire(standing.total),
  };
}

export function scoreToWire(score: Score): pb.Score.$Properties {
  return {
    standing: standingToWire(score),
    frame: resultsToWire(score.frame),
    repeated: score.repeated,
  };
}

export function scoreFromWire({ standing, frame, repeated }: pb.Score): Score {
  return { ...standingFromWire(standing), frame: resultsFromWire(frame), repeated };
}
