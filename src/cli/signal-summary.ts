// What `propagate` reports: above all the levels, since the scenario's SNR holds only at unit power.
import { decibels } from '../files/levels.js';
import { frameOf } from '../signal/frame-clock.js';
import type { WaveformSettings } from '../signal/waveform-settings.js';
import { counted } from './terminal.js';

const USUAL_POWER_WITHIN_DB = 10;

export interface SignalSummary extends Pick<
  WaveformSettings,
  'sampleRate' | 'downlink' | 'beams' | 'between' | 'from' | 'inputs' | 'outputs' | 'noiseVariance'
> {
  readonly samples: number;
  /** The last frame that the signal reached. */
  readonly to: number;
  /** The mean of |x|² over the inputs that are not silent throughout. */
  readonly inputPower: number;
  /** The mean of |y|² over all outputs, without the noise. */
  readonly outputPower: number;
  /** Each of those powers over the noise variance. Absent without noise. */
  readonly snrDb?: number;
  readonly outputSnrDb?: number;
  readonly samplesPerSecond: number;
}

export interface SignalTotals {
  readonly samples: number;
  readonly inputEnergies: Float64Array;
  readonly outputEnergy: number;
  readonly seconds: number;
}

export function signalSummary(
  settings: WaveformSettings,
  { samples, inputEnergies, outputEnergy, seconds }: SignalTotals,
): SignalSummary {
  const { sampleRate, downlink, beams, between, from, inputs, outputs, noiseVariance } = settings;
  const sending = inputEnergies.filter((energy) => energy > 0);
  const inputPower = sending.reduce((sum, energy) => sum + energy / (sending.length * samples), 0);
  const outputPower = outputEnergy / (outputs * samples);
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
          `noise    variance ${rounded(noiseVariance)}`,
          `SNR      ${decibels(inputPower / noiseVariance)} dB for this input; ${decibels(outputPower / noiseVariance)} dB at the average output`,
        ]
      : ['noise    none']),
    `speed    ${Math.round(summary.samplesPerSecond)} samples/s`,
    '',
  ].join('\n');
}

/** Undefined if a signal arrives, and the input's power is near enough to 1. */
export function levelWarning({
  inputPower,
  outputPower,
  noiseVariance,
}: SignalSummary): string | undefined {
  if (inputPower === 0) return 'every sample of the input is 0';
  if (outputPower === 0)
    return 'no path joins these users and antennas, so none of the signal arrives; choose other --antennas, or use --beams';
  const offDb = 10 * Math.log10(inputPower);
  if (Math.abs(offDb) <= USUAL_POWER_WITHIN_DB) return undefined;
  const side = `${Math.abs(offDb).toFixed(1)} dB ${offDb > 0 ? 'above' : 'below'}`;
  const effect =
    noiseVariance > 0
      ? `, so the SNR is ${decibels(inputPower / noiseVariance)} dB and not ${decibels(1 / noiseVariance)} dB; divide the input by ${rounded(Math.sqrt(inputPower))} for that`
      : '';
  return `the input's power is ${side} 1${effect}`;
}
