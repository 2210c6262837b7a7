import { arraySource } from './arrays/array-source.js';
import { Decompressor } from './arrays/decompressor.js';
import type { Variable } from './arrays/variable.js';
import { isTracePath } from './export.js';
import { InputFile } from './input-file.js';
import { matVariables, SAVE_AS_V7 } from './matlab/reader.js';
import { openTrace } from './mcap/trace-reader.js';
import { NPY_MAGIC } from './numpy/header.js';
import { npyVariables, npzVariables } from './numpy/reader.js';
import { type ReadOptions, remeasured, withPaths } from './read-options.js';
import type { StoredSource } from './types.js';

/** How files that we do not read begin, and what to do about them. */
const OTHER_FORMATS: [start: RegExp, advice: string][] = [
  [/^\x89HDF/, `this is an HDF5 file; ${SAVE_AS_V7}`],
  [/^(# Created by Octave|# name: |Octave-1-)/, `this is in Octave's own format; ${SAVE_AS_V7}`],
  [/^.\x8b/s, 'this is a gzip file; unpack it first'],
  [/^version https:\/\/git-lfs/, 'this is a Git LFS pointer; fetch the file with "git lfs pull"'],
  [/^$/, 'the file is empty'],
];

/** Opens a trace, or H in an .npy, .npz or .mat file. What the file holds counts, not its name. */
export async function openStored(path: string, options: ReadOptions = {}): Promise<StoredSource> {
  const { warn = (line) => process.emitWarning(line) } = options;
  const file = new InputFile(path);
  const decompressor = new Decompressor(file);
  const close = (): void => {
    decompressor.close();
    file.close();
  };
  try {
    const start = file.peek(0, 128).toString('latin1');
    const variables = start.startsWith('\x89MCAP')
      ? undefined
      : await variablesOf(file, start, decompressor);
    if (variables) return withPaths(await arraySource(file, variables, options, close), options);
    if ((options.axes ?? options.variable ?? options.stepSeconds) !== undefined) {
      throw file.error(
        'a trace has its own axes and step, so it takes no --axes, --variable or --step',
      );
    }
    return withPaths(remeasured(await openTrace(file, warn), options), options);
  } catch (error) {
    close();
    throw error;
  }
}

/** Undefined for what may be a trace whose first bytes are damaged. */
async function variablesOf(
  file: InputFile,
  start: string,
  decompressor: Decompressor,
): Promise<Variable[] | undefined> {
  if (start.startsWith(NPY_MAGIC)) return npyVariables(file);
  if (start.startsWith('PK')) return npzVariables(file, decompressor);
  if (['IM', 'MI'].includes(start.slice(126)) || start.startsWith('MATLAB'))
    return matVariables(file, decompressor);
  const advice = OTHER_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  if (advice) throw file.error(advice);
  if (isTracePath(file.path)) return undefined;
  const older = /\.mat$/i.test(file.path)
    ? `; if it is from version 4 or is text, ${SAVE_AS_V7}`
    : '';
  throw file.error(`this is not an .mcap, .npy, .npz or .mat file${older}`);
}
