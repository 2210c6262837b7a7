import { type Command, Option } from 'commander';
import { InputError } from '../../errors.js';
import { openSignal, type SignalFile } from '../../files/signals/open-signal.js';
import { checkOrientation, sendingSide } from '../../files/signals/orientation.js';
import { SIGNAL_FORMATS, SignalExport } from '../../files/signals/signal-export.js';
import { propagateSignal } from '../../jobs/propagate.js';
import type { SignalSummary } from '../../jobs/signal-summary.js';
import { LIMITS } from '../../scenario/limits.js';
import { decibels } from '../../signal/waveform/input-power.js';
import { BEAMS, BETWEEN, MAX_LEVEL_DB, type WaveformOptions } from '../../signal/waveform/types.js';
import type { Waveform } from '../../stream/waveform.js';
import { channelSource, type ChannelSource, waveformFor } from '../channel-source.js';
import { type InputFlags, withChannelFlags } from '../flags/input-flags.js';
import {
  frameIndex,
  numberList,
  real,
  type ScenarioFlags,
  withScenarioFlags,
  workersOption,
} from '../flags/options.js';
import { stopSignal } from '../interrupts.js';
import { counted, log, print, Progress, warn } from '../terminal.js';

interface PropagateFlags extends InputFlags, ScenarioFlags, Omit<Partial<WaveformOptions>, 'seed'> {
  readonly in: string;
  readonly out: string;
  readonly datatype?: string;
  readonly transpose?: boolean;
  readonly from?: number;
  readonly json?: boolean;
  readonly force?: boolean;
}

export function addPropagate(program: Command): void {
  const command = program
    .command('propagate')
    .description('send a signal through the moving multipath channel, and save what arrives')
    .argument(
      '<source>',
      'a scenario, a trace, or H or paths in an .npy, .npz, .mat, HDF5 or netCDF file',
    )
    .requiredOption(
      '--in <file>',
      'the signal: ports × samples in .npy, .npz or .mat, SigMF, or raw such as .cf32, .cs16 or .cu8',
    )
    .requiredOption('--out <file>', `what arrives: ${SIGNAL_FORMATS}`)
    .option('--datatype <type>', "the type of a raw input's samples, such as ci16_le or cf32_le")
    .option('--transpose', 'the input is samples × ports')
    .option(
      '--sample-rate <hz>',
      'samples per second, unless the input says',
      real(1, LIMITS.sampleRate),
    )
    .option('--downlink', 'send from the array to the users')
    .option(
      '--users <list>',
      "the user of each row on the users' side, such as 0,3,8-11",
      numberList(LIMITS.users),
    )
    .option(
      '--antennas <list>',
      "the antenna of each row on the array's side, or those that form the beams",
      numberList(LIMITS.antennas),
    )
    .addOption(
      new Option('--beams <kind>', "give the array's side one row for each user").choices(BEAMS),
    )
    .addOption(
      new Option(
        '--between <how>',
        'follow the channel exactly, fade from frame to frame, or hold (default: exact where the scenario is known)',
      ).choices(BETWEEN),
    )
    .option(
      '--level <db>',
      'the input power that counts as 1, or "measured" for its own (default: 0, if it is within 10 dB of that)',
      (text) => (text === 'measured' ? text : real(-MAX_LEVEL_DB, MAX_LEVEL_DB)(text)),
    )
    .option('--no-noise', 'leave the noise out')
    .option('--from <n>', 'the frame at whose time the first sample is sent', frameIndex);
  withChannelFlags(withScenarioFlags(command, workersOption('1', 'samples')))
    .option('--json', 'print the summary as JSON')
    .option('--force', 'replace an existing file')
    .action(propagate);
}

async function propagate(name: string, flags: PropagateFlags): Promise<void> {
  const source = await channelSource(name, flags);
  let signal: SignalFile | undefined;
  try {
    signal = await openSignal(flags.in, flags[sendingSide(flags)]?.length, flags);
    checkOrientation(flags.in, signal, flags, source.info);
    const { ports, length, description } = signal;
    const waveform = waveformFor(
      name,
      source,
      { ports, length, name: flags.in },
      { ...flags, sampleRate: sampleRateOf(signal, flags) },
    );
    log(`${flags.in}: ${description}, as ${counted(ports, 'port')} × ${counted(length, 'sample')}`);
    if (signal.warning) warn(`${flags.in}: ${signal.warning}`);
    const summary = await save(source, waveform, signal, flags);
    log(`wrote ${flags.out}`);
    await print(flags.json ? `${JSON.stringify(summary)}\n` : describeSignal(summary));
  } finally {
    signal?.close();
    source.close();
  }
}

function sampleRateOf({ sampleRate: own }: SignalFile, flags: PropagateFlags): number {
  const { sampleRate = own } = flags;
  if (sampleRate === undefined)
    throw new InputError(`${flags.in} does not give its sample rate; add --sample-rate`);
  if (own !== undefined && !(Math.abs(sampleRate - own) <= 1e-9 * own)) {
    throw new InputError(
      `${flags.in} gives its sample rate as ${own}, and --sample-rate as ${sampleRate}; leave the flag out, or correct the file`,
    );
  }
  return sampleRate;
}

async function save(
  source: ChannelSource,
  waveform: Waveform,
  signal: SignalFile,
  flags: PropagateFlags,
): Promise<SignalSummary> {
  const { length } = signal;
  const progress = new Progress('samples');
  let file: SignalExport | undefined;
  try {
    const summary = await propagateSignal(waveform, signal, { ...flags, warn }, (settings) => {
      const stop = stopSignal({ outcome: () => '; nothing was saved' });
      const contents = { settings, length, scenario: source.info.scenario };
      file = new SignalExport(flags.out, contents, flags.force ?? false);
      return (block) => {
        stop.throwIfAborted();
        file!.write(block);
        progress.show(file!.done, length);
      };
    });
    file!.finish();
    return summary;
  } finally {
    progress.clear();
    file?.close();
  }
}

const rounded = (value: number): number => Number(value.toPrecision(3));

const BETWEEN_WORDS = {
  exact: 'and every instant between them',
  linear: 'which fade into one another',
  hold: 'which hold',
};

function describeSignal(summary: SignalSummary): string {
  const { samples, sampleRate, downlink, beams, from, to, inputPower, outputPower, noiseVariance } =
    summary;
  const array = beams ? `${beams.toUpperCase()} beam` : 'antenna';
  const [sender, receiver] = downlink ? [array, 'user'] : ['user', array];
  const level = (power: number): string => `mean power ${rounded(power)} (${decibels(power)} dB)`;
  return [
    `${counted(samples, 'sample')} at ${sampleRate} samples/s on the ${downlink ? 'downlink' : 'uplink'}, through frames ${from} to ${to}, ${BETWEEN_WORDS[summary.between]}`,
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
