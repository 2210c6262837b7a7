// Tells the files that hold arrays apart by their first bytes.
import type { Decompressor } from './arrays/decompressor.js';
import type { Variable } from './arrays/variable.js';
import type { InputFile } from './input-file.js';
import { matVariables, SAVE_AS_V7 } from './matlab/reader.js';
import { NPY_MAGIC } from './numpy/header.js';
import { npyVariables, npzVariables } from './numpy/reader.js';

/** How files that we do not read begin, and what to do about them. */
const OTHER_FORMATS: [start: RegExp, advice: string][] = [
  [/^\x89HDF/, `this is an HDF5 file; ${SAVE_AS_V7}`],
  [/^(# Created by Octave|# name: |Octave-1-)/, `this is in Octave's own format; ${SAVE_AS_V7}`],
  [/^.\x8b/s, 'this is a gzip file; unpack it first'],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer; fetch the file with "git lfs pull"'],
  [/^$/, 'the file is empty'],
];

export function startOf(file: InputFile): string {
  return file.peek(0, 128).toString('latin1');
}

/** The arrays of an .npy, .npz or .mat file. Undefined for a format that is not known. */
export async function variablesOf(
  file: InputFile,
  decompressor: Decompressor,
): Promise<Variable[] | undefined> {
  const start = startOf(file);
  if (start.startsWith(NPY_MAGIC)) return npyVariables(file);
  if (start.startsWith('PK')) return npzVariables(file, decompressor);
  if (['IM', 'MI'].includes(start.slice(126)) || start.startsWith('MATLAB'))
    return matVariables(file, decompressor);
  const advice = OTHER_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  if (advice) throw file.error(advice);
  return undefined;
}

export function unknownFormat(file: InputFile, formats: string): Error {
  const older = /\.mat$/i.test(file.path)
    ? `; if it is from version 4 or is text, ${SAVE_AS_V7}`
    : '';
  return file.error(`this is not ${formats} file${older}`);
}
