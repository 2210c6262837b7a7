// What `propagate` reports: above all the levels, since the scenario's SNR holds only at unit power.
import { frameOf } from '../signal/waveform/frame-clock.js';
import type { PowerMeter } from '../signal/waveform/input-power.js';
import type { WaveformSettings } from '../signal/waveform/settings.js';

export interface SignalSummary extends Pick<
  WaveformSettings,
  | 'sampleRate'
  | 'downlink'
  | 'beams'
  | 'between'
  | 'from'
  | 'inputs'
  | 'outputs'
  | 'noiseVariance'
  | 'level'
> {
  readonly samples: number;
  /** The last frame that the signal reached. */
  readonly to: number;
  /** The mean of |x|² in an input while it sends. */
  readonly inputPower: number;
  /** The mean of |y|² over all outputs while any input sends, without the noise. */
  readonly outputPower: number;
  /** Each of those powers over the noise variance. Absent without noise. */
  readonly snrDb?: number;
  readonly outputSnrDb?: number;
  readonly samplesPerSecond: number;
}

export interface SignalTotals {
  readonly samples: number;
  readonly input: PowerMeter;
  readonly outputEnergy: number;
  readonly seconds: number;
}

export function signalSummary(
  settings: WaveformSettings,
  { samples, input, outputEnergy, seconds }: SignalTotals,
): SignalSummary {
  const { sampleRate, downlink, beams, between, from, inputs, outputs, noiseVariance } = settings;
  const inputPower = input.power;
  const outputPower = outputEnergy / (outputs * (input.activeSamples || samples));
  const overNoise = (power: number): number | undefined =>
    noiseVariance > 0 ? 10 * Math.log10(power / noiseVariance) : undefined;
  return {
    samples,
    sampleRate,
    downlink,
    beams,
    between,
    from,
    to: frameOf(settings, samples - 1),
    inputs,
    outputs,
    inputPower,
    outputPower,
    noiseVariance,
    level: settings.level,
    snrDb: overNoise(inputPower),
    outputSnrDb: overNoise(outputPower),
    samplesPerSecond: samples / seconds,
  };
}
