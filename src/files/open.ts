import { startOf, unknownFormat, variablesOf } from './array-files.js';
import { arraySource } from './arrays/array-source.js';
import { Decompressor } from './arrays/decompressor.js';
import { isTracePath } from './export.js';
import { InputFile } from './input-file.js';
import { openTrace } from './mcap/trace-reader.js';
import { type ReadOptions, remeasured, withPaths } from './read-options.js';
import type { StoredSource } from './types.js';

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
    if (!startOf(file).startsWith('\x89MCAP')) {
      const variables = await variablesOf(file, decompressor);
      if (variables) return withPaths(await arraySource(file, variables, options, close), options);
      // By its name it may still be a trace, whose first bytes are damaged.
      if (!isTracePath(path)) throw unknownFormat(file, 'an .mcap, .npy, .npz or .mat');
    }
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
