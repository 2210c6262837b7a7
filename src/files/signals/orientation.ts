// A matrix does not say which of its axes has the ports.
import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';
import type { WaveformOptions } from '../../signal/waveform/types.js';
import type { SignalFile } from './open-signal.js';

type Side = 'users' | 'antennas';

export function sendingSide({ downlink, beams }: Partial<WaveformOptions>): Side {
  return downlink && !beams ? 'antennas' : 'users';
}

/** Refuses a matrix that is likelier to be meant the other way round, unless its ports are listed. */
export function checkOrientation(
  path: string,
  { ports, length, transposed }: Pick<SignalFile, 'ports' | 'length' | 'transposed'>,
  options: Partial<WaveformOptions>,
  channel: Record<Side, number>,
  remedy = `${transposed ? 'leave out' : 'add'} ${argument('transpose')}`,
): void {
  const option = sendingSide(options);
  const [listed, most] = [options[option]?.length || undefined, channel[option]];
  if (transposed === undefined || listed === ports) return;
  if (listed === undefined ? ports <= length || length > most : listed !== length) return;
  const found = `${path} is read as ${ports} ports × ${length} samples`;
  const turn = `for ${length} ports × ${ports} samples, ${remedy}`;
  if (listed !== undefined)
    throw new InputError(`${found}, and ${argument(option)} lists ${listed}; ${turn}`);
  if (ports > most)
    throw new InputError(`${found}, and the channel's ${option} are only ${most}; ${turn}`);
  throw new InputError(
    `${found}, which is more ports than samples; ${turn}, or to keep this reading, list its ports, 0 to ${ports - 1}, with ${argument(option)}`,
  );
}
