// This folder runs in browsers too, so it imports nothing that needs Node or the kernels.
import { xlchan } from './generated/messages.js';

export import pb = xlchan.v1;

export const PROTOCOL_VERSION = 1;

/** Translates between names and the numbers of a protobuf enum, whose 0 is "unspecified". */
export function enumOf<const T extends string>(
  ...names: T[]
): {
  names: readonly T[];
  toWire(name: T | undefined): number;
  fromWire(value: number | undefined): T | undefined;
} {
  return {
    names,
    toWire: (name) => (name === undefined ? 0 : names.indexOf(name) + 1),
    fromWire: (value = 0) => names[value - 1],
  };
}
