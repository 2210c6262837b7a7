// Reads the small text files that make up a scenario.
import { closeSync, openSync, readSync } from 'node:fs';
import { causeOf, InputError } from '../errors.js';
import { LIMITS } from './limits.js';

/** `what` names the kind of file, for the message if it is too large. */
export function readText(file: string, what: string): string {
  return decodeText(readBounded(file, what));
}

/**
 * Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every key and value is ASCII, so the
 * bytes of a legacy code page can only be in comments or a table's notes, where they do no harm.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  let encoding = 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) encoding = 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) encoding = 'utf-16be';
  return new TextDecoder(encoding).decode(bytes);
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
