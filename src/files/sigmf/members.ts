// The files of a recording, wherever they are kept.
import type { InputFile } from '../input-file.js';

export const MAX_MEMBERS = 10_000;

/** A whole file, or a part of one. */
export interface Stretch {
  readonly file: InputFile;
  readonly position: number;
  readonly size: number;
}

/** Its size is known before anything is unpacked. */
export interface Member {
  readonly size: number;
  open(): Promise<Stretch>;
}

export function memberAt(file: InputFile, position = 0, size = file.size): Member {
  return { size, open: async () => ({ file, position, size }) };
}
