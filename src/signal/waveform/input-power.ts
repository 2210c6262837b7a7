// How strong a signal is while it is sent. An SNR holds only for an input of unit power.
import { checkedEnergy, lengthOf, type SampleBlock } from './types.js';

const USUAL_POWER_WITHIN_DB = 10;
/** A sample is silent if it is this many octaves of power, or about 50 dB, under the strongest of its row. */
const SILENT_OCTAVES = 17;
/** One for each exponent of a float32. */
const OCTAVES = 256;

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
    const [powers, total] = [new Float32Array(length), new Float32Array(length)];
    for (let port = 0; port < this.ports; port++) {
      const row = block.samples.subarray(2 * port * length, 2 * (port + 1) * length);
      this.energies[port] += checkedEnergy(row, port, this.samples, this.name);
      for (let n = 0; n < length; n++)
        total[n] += powers[n] = row[2 * n] * row[2 * n] + row[2 * n + 1] * row[2 * n + 1];
      this.count(port, powers);
    }
    this.count(this.ports, total);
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

  private count(row: number, powers: Float32Array): void {
    const { counts } = this;
    const bits = new Uint32Array(powers.buffer);
    for (let n = 0; n < bits.length; n++) counts[OCTAVES * row + (bits[n] >>> 23)]++;
  }

  private activeIn(row: number): number {
    // Zeros fall in the lowest octave.
    const counts = this.counts.subarray(OCTAVES * row + 1, OCTAVES * (row + 1));
    const top = counts.findLastIndex((count) => count > 0);
    return counts.subarray(Math.max(0, top - SILENT_OCTAVES), top + 1).reduce((a, b) => a + b, 0);
  }
}
