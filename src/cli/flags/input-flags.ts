// The flags of a command that reads frames from a file.
import { type Command, Option } from 'commander';
import { LAYOUTS, SIDES } from '../../files/arrays/layouts.js';
import { openStored } from '../../files/open.js';
import type { ReadOptions } from '../../files/read-options.js';
import type { StoredSource } from '../../files/types.js';
import { aliasWarning } from '../../scenario/doppler.js';
import { log, warn } from '../terminal.js';
import { real } from './options.js';

export type InputFlags = Omit<ReadOptions, 'warn' | 'stepSeconds'> & { readonly step?: number };

export const FILE_HELP = 'a trace (.mcap), or H in an .npy, .npz, .mat, HDF5 or netCDF file';

export function withInputFlags(command: Command): Command {
  return withChannelFlags(command).option(
    '--pilot-fraction <x>',
    'the share of time that SE leaves out',
    real(0, 1),
  );
}

/** Only those that describe the channel itself. */
export function withChannelFlags(command: Command): Command {
  return command
    .option('--variable <name>', 'the name of H in its file; a * joins numbered groups')
    .option(
      '--imaginary <name>',
      'the name of its imaginary part, if that is a variable of its own',
    )
    .option('--delays <name>', 'the name of the delays in seconds, if H has an axis of paths')
    .addOption(
      new Option(
        '--normalize [users]',
        'scale H to a mean power of 1, by one factor or by one for each user',
      ).choices(['users']),
    )
    .option('--axes <list>', 'the order of the axes of H, such as antenna,user,frame')
    .option('--delay-axes <list>', 'the order of the axes of the delays, such as user,path')
    .addOption(
      new Option('--layout <tool>', 'read gains and delays as this tool writes them').choices(
        LAYOUTS,
      ),
    )
    .addOption(
      new Option(
        '--array <side>',
        'with --layout: the side that is the array (default: the one with more antennas)',
      ).choices(SIDES),
    )
    .option('--skip-missing', 'leave out every frame that has a NaN')
    .option(
      '--snr-db <x>',
      'set the noise variance to 10^(-x/10); it does not rescale H (default for a file with no noise: 30 dB under its power)',
      real(-400, 400),
    )
    .option('--step <seconds>', "the time between an array's frames", real(1e-12, 1e6));
}

export function open(path: string, flags: InputFlags, onWarning = warn): Promise<StoredSource> {
  return openStored(path, { ...flags, stepSeconds: flags.step, warn: onWarning });
}

/** Opens a file, and says how it was understood. */
export async function openAndDescribe(path: string, flags: InputFlags): Promise<StoredSource> {
  const source = await open(path, flags);
  source.notes.forEach((note, i) => log(i === 0 ? `${path}: ${note}` : `  ${note}`));
  const warning = !flags.forWaveform && aliasWarning(source.info.scenario, true);
  if (warning) warn(warning);
  return source;
}
