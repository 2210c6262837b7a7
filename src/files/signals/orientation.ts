// A matrix does not say which of its axes has the ports.
import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';
import type { SignalFile } from './open-signal.js';

/** The side of the channel that sends. */
export interface Senders {
  /** The option that lists them. */
  readonly option: 'users' | 'antennas';
  readonly listed: number | undefined;
  readonly most: number;
}

/** Refuses a matrix that is likelier to be meant the other way round, unless its ports are listed. */
export function checkOrientation(
  path: string,
  { ports, length, transposed }: SignalFile,
  { option, listed, most }: Senders,
): void {
  if (transposed === undefined || listed === ports) return;
  if (listed === undefined ? ports <= length || length > most : listed !== length) return;
  const found = `${path} is read as ${ports} ports × ${length} samples`;
  const turn = `for ${length} ports × ${ports} samples, ${transposed ? 'leave out' : 'add'} ${argument('transpose')}`;
  if (listed !== undefined)
    throw new InputError(`${found}, and ${argument(option)} lists ${listed}; ${turn}`);
  if (ports > most)
    throw new InputError(`${found}, and the channel's ${option} are only ${most}; ${turn}`);
  throw new InputError(
    `${found}, which is more ports than samples; ${turn}, or to keep this reading, list its ports with ${argument(option, `0-${ports - 1}`)}`,
  );
}
