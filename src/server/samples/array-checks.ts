// Checks on the arrays that clients send.
import { InputError } from '../../errors.js';
import { firstNonFinite } from '../../receiver/finite.js';
import { floatsOf } from '../../wire/bytes.js';
import type { pb } from '../../wire/schema.js';

export interface Expectation {
  /** What the array is, for messages. */
  readonly name: string;
  readonly shape: readonly number[];
  /** What the last axis counts. The two before it are users and subcarriers. */
  readonly last: string;
  /** The place of the array's start along the last axis. */
  readonly first?: number;
}

function axesOf({ shape, last }: Expectation): string[] {
  return ['subcarrier', 'user', last].slice(-shape.length);
}

function checkShape(
  array: pb.ComplexArray | pb.BitArray,
  wanted: Expectation,
  entryBytes: number,
): void {
  const { name, shape } = wanted;
  const given = array.shape.slice(0, 8).join(' × ');
  if (given !== shape.join(' × ')) {
    const words = axesOf(wanted).map(
      (axis, i) => `${shape[i]} ${axis}${shape[i] === 1 ? '' : 's'}`,
    );
    throw new InputError(`${name} must be ${words.join(' × ')}, not ${given || 'a single number'}`);
  }
  const bytes = shape.reduce((product, length) => product * length, entryBytes);
  if (array.data.length !== bytes)
    throw new InputError(
      `${name} must have ${bytes} bytes for its shape, not ${array.data.length}`,
    );
}

function badEntry(wanted: Expectation, value: number, entry: number): InputError {
  const { name, shape, first = 0 } = wanted;
  const place = axesOf(wanted).map((axis, i) => {
    const stride = shape.slice(i + 1).reduce((product, length) => product * length, 1);
    return `${axis} ${(Math.floor(entry / stride) % shape[i]) + (i === shape.length - 1 ? first : 0)}`;
  });
  return new InputError(`${name} holds ${value} at ${place.join(', ')}`);
}

export function readComplex(array: pb.ComplexArray, wanted: Expectation): Float32Array {
  checkShape(array, wanted, 8);
  const values = floatsOf(array.data);
  const at = firstNonFinite(values);
  if (at >= 0) throw badEntry(wanted, values[at], at >> 1);
  return values;
}

export function readBits(array: pb.BitArray, wanted: Expectation): Uint8Array {
  checkShape(array, wanted, 1);
  // The copy lets go of the message that they came in.
  const bits = new Uint8Array(array.data);
  for (let at = 0; at < bits.length; at++) if (bits[at] > 1) throw badEntry(wanted, bits[at], at);
  return bits;
}
