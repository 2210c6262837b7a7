// Reads the small text files that make up a scenario.
import { closeSync, openSync, readSync } from 'node:fs';
import { legacyHookDecode } from '@exodus/bytes/encoding-lite.js';
import { causeOf, InputError } from '../errors.js';
import { noteInput } from '../inputs.js';
import { LIMITS } from './limits.js';

/** `what` names the kind of file, for the message if it is too large. */
export function readText(file: string, what: string): string {
  const bytes = readBounded(file, what);
  // It stays an input, since a scenario may be used long after it is read.
  noteInput(file);
  return decodeText(bytes);
}

/** Every key and value is ASCII, so UTF-16 without a byte-order mark is right once its zeros are gone. */
export function decodeText(bytes: Uint8Array): string {
  return legacyHookDecode(bytes).replace(/(?<!\0)\0(?!\0)/g, '');
}

/** Reads at most the limit, even from a pipe or a device, whose size cannot be known beforehand. */
function readBounded(file: string, what: string): Uint8Array {
  const bytes = new Uint8Array(LIMITS.scenarioFileBytes + 1);
  let length = 0;
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    for (let read = 1; read > 0 && length < bytes.length; length += read) {
      read = readSync(descriptor, bytes, length, bytes.length - length, null);
    }
  } catch (error) {
    throw new InputError(`cannot read ${file}: ${causeOf(error)}`);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  if (length === bytes.length) {
    throw new InputError(`${file}: ${what} may have at most ${LIMITS.scenarioFileBytes} bytes`);
  }
  return bytes.subarray(0, length);
}
