// What `propagate` reports: above all the levels, since the scenario's SNR holds only at unit power.
import { argument } from '../argument-names.js';
import { frameOf } from '../signal/waveform/frame-clock.js';
import { decibels, type PowerMeter } from '../signal/waveform/input-power.js';
import type { WaveformSettings } from '../signal/waveform/settings.js';
import { counted } from './terminal.js';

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

const rounded = (value: number): number => Number(value.toPrecision(3));

export function describeSignal(summary: SignalSummary): string {
  const { samples, sampleRate, downlink, beams, from, to, inputPower, outputPower, noiseVariance } =
    summary;
  const array = beams ? `${beams.toUpperCase()} beam` : 'antenna';
  const [sender, receiver] = downlink ? [array, 'user'] : ['user', array];
  const level = (power: number): string => `mean power ${rounded(power)} (${decibels(power)} dB)`;
  return [
    `${counted(samples, 'sample')} at ${sampleRate} samples/s on the ${downlink ? 'downlink' : 'uplink'}, through frames ${from} to ${to}, which ${summary.between === 'hold' ? 'hold' : 'fade into one another'}`,
    `input    ${counted(summary.inputs, sender)}, ${level(inputPower)}`,
    `output   ${counted(summary.outputs, receiver)}, ${level(outputPower)} before noise`,
    ...(noiseVariance > 0
      ? [
          `noise    variance ${rounded(noiseVariance)}${summary.level ? `, for a level of ${summary.level.toFixed(1)} dB` : ''}`,
          `SNR      ${decibels(inputPower / noiseVariance)} dB for this input; ${decibels(outputPower / noiseVariance)} dB at the average output`,
        ]
      : ['noise    none']),
    `speed    ${Math.round(summary.samplesPerSecond)} samples/s`,
    '',
  ].join('\n');
}

/** Undefined if a signal arrives. */
export function silenceWarning({ inputPower, outputPower }: SignalSummary): string | undefined {
  if (inputPower === 0) return 'every sample of the input is 0';
  if (outputPower > 0) return undefined;
  return `no path joins these users and antennas, so none of the signal arrives; choose other ${argument('antennas')}, or use ${argument('beams')}`;
}
