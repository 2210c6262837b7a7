// Tells the files that hold arrays apart by their first bytes.
import type { Unpacker } from './arrays/unpacker.js';
import type { Variable } from './arrays/variable.js';
import type { InputFile } from './input-file.js';
import { isVersion4, version4Variables } from './matlab/reader-v4.js';
import { isVersion5, matVariables } from './matlab/reader.js';
import { NPY_MAGIC } from './numpy/header.js';
import { npyVariables, npzVariables } from './numpy/reader.js';

const SAVE_AS_V7 = "save it again with save('-v7', ...) in MATLAB or Octave";

/** How files that we do not read begin, and what to do about them. */
const OTHER_FORMATS: [start: RegExp, advice: string][] = [
  [/^(# Created by Octave|# name: |Octave-1-)/, `this is in Octave's own format; ${SAVE_AS_V7}`],
  [/^.\x8b/s, 'this is a gzip file; unpack it first'],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer; fetch the file with "git lfs pull"'],
  [/^MATLAB/, 'this starts as a MAT-file does, but is cut or damaged after that'],
  [/^$/, 'the file is empty'],
];

export function startOf(file: InputFile): string {
  return file.peek(0, 128).toString('latin1');
}

/** HDF5's mark comes at the start, or after a block of 512·2ⁿ bytes, such as MATLAB's header. */
function isHdf5(file: InputFile): boolean {
  for (let at = 0; at < file.size; at = Math.max(512, 2 * at))
    if (file.peek(at, 8).toString('latin1') === '\x89HDF\r\n\x1a\n') return true;
  return false;
}

/** The arrays and groups at the top of a file. Undefined for a format that is not known. */
export async function variablesOf(
  file: InputFile,
  unpacker: Unpacker,
): Promise<Variable[] | undefined> {
  const start = startOf(file);
  if (start.startsWith(NPY_MAGIC)) return npyVariables(file);
  if (start.startsWith('PK')) return npzVariables(file, unpacker);
  if (isVersion5(start)) return matVariables(file, unpacker);
  if (/^CDF\p{Cc}/u.test(start))
    return (await import('./netcdf/reader.js')).netcdfVariables(file, unpacker);
  if (isHdf5(file))
    return (await import('./hdf5/reader.js')).hdf5Variables(
      file,
      unpacker,
      start.startsWith('MATLAB'),
    );
  if (isVersion4(file)) return version4Variables(file);
  const advice = OTHER_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  if (advice) throw file.error(advice);
  return undefined;
}

/** Whether the file starts as one of those formats does. */
export function holdsArrays(file: InputFile): boolean {
  return /^(\x93NUMPY|PK\W|MATLAB \d|CDF\p{Cc})/u.test(startOf(file)) || isHdf5(file);
}

export function unknownFormat(file: InputFile, formats: string): Error {
  return file.error(
    `this is not ${formats} file${/\.mat$/i.test(file.path) ? `; if it is text, ${SAVE_AS_V7}` : ''}`,
  );
}
