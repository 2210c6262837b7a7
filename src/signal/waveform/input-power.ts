// How strong a signal is while it is sent. An SNR holds only for an input of unit power.
import { scratch } from '../../kernel/scratch.js';
import { LIMITS } from '../../scenario/limits.js';
import { checkedEnergy, lengthOf, type SampleBlock } from './types.js';

const USUAL_POWER_WITHIN_DB = 10;
/** A sample is silent if it is this many octaves of power, or about 50 dB, under the strongest of its row. */
const SILENT_OCTAVES = 17;
/** One for each exponent of a float32. */
const OCTAVES = 256;

/** The samples of a row that are measured at a time. */
const PIECE = 2048;

/** Counts the float32 from `from` on by their exponents. */
function countOctaves(
  counts: Float64Array,
  at: number,
  bits: Uint32Array,
  from: number,
  count: number,
): void {
  for (const end = from + count; from < end; from++) counts[at + (bits[from] >>> 23)]++;
}

export function decibels(ratio: number): string {
  return ratio > 0 ? (10 * Math.log10(ratio)).toFixed(1) : '-inf';
}

export function isFarFromOne(power: number): boolean {
  return Math.abs(10 * Math.log10(power)) > USUAL_POWER_WITHIN_DB;
}

/** Says what an input's power does to the SNR, if that is much. */
export function levelProblem(power: number, noiseVariance: number): string | undefined {
  if (power === 0 || noiseVariance === 0 || !isFarFromOne(power)) return undefined;
  const side = power > 1 ? `${decibels(power)} dB above` : `${decibels(1 / power)} dB below`;
  return `the input's power is ${side} 1, so its SNR is ${decibels(power / noiseVariance)} dB and not ${decibels(1 / noiseVariance)} dB`;
}

/** Measures a signal block by block. Silence does not count, so padding a packet changes nothing. */
export class PowerMeter {
  private samples = 0;
  private readonly energies: Float64Array;
  /** For each row, and then for all rows together: how many samples have their power in each octave. */
  private readonly counts: Float64Array;

  constructor(
    private readonly ports: number,
    private readonly name = 'the input',
  ) {
    this.energies = new Float64Array(ports);
    this.counts = new Float64Array(OCTAVES * (ports + 1));
  }

  /** Refuses a sample that cannot be sent. */
  add(block: SampleBlock): void {
    const length = lengthOf(block);
    const { counts } = this;
    const [{ f32, u32, loops }, x] = scratch(16 * PIECE);
    const [powers, totals] = [x + 8 * PIECE, x + 12 * PIECE];
    for (let first = 0; first < length; first += PIECE) {
      const count = Math.min(PIECE, length - first);
      f32.fill(0, totals / 4, totals / 4 + count);
      for (let port = 0; port < this.ports; port++) {
        const row = block.samples.subarray(
          2 * (port * length + first),
          2 * (port * length + first + count),
        );
        f32.set(row, x / 4);
        const energy = loops.energy(x, count);
        this.energies[port] +=
          energy <= LIMITS.sampleValue ** 2
            ? energy
            : checkedEnergy(row, port, this.samples + first, this.name);
        loops.takePowers(powers, totals, x, count);
        countOctaves(counts, OCTAVES * port, u32, powers >>> 2, count);
      }
      countOctaves(counts, OCTAVES * this.ports, u32, totals >>> 2, count);
    }
    this.samples += length;
  }

  /** The mean of |x|² in a row while it sends, over the rows that ever do. */
  get power(): number {
    const powers = [...this.energies].flatMap((energy, port) => {
      const samples = this.activeIn(port);
      return samples > 0 ? energy / samples : [];
    });
    return powers.reduce((sum, power) => sum + power / powers.length, 0);
  }

  /** The instants at which any row sends. */
  get activeSamples(): number {
    return this.activeIn(this.ports);
  }

  private activeIn(row: number): number {
    // Zeros fall in the lowest octave.
    const counts = this.counts.subarray(OCTAVES * row + 1, OCTAVES * (row + 1));
    const top = counts.findLastIndex((count) => count > 0);
    return counts.subarray(Math.max(0, top - SILENT_OCTAVES), top + 1).reduce((a, b) => a + b, 0);
  }
}
