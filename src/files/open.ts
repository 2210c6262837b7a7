import { argument } from '../argument-names.js';
import { warnerOf } from '../warnings.js';
import { startOf, unknownFormat, variablesOf } from './array-files.js';
import { arrange } from './arrays/arrangement.js';
import { arraySource } from './arrays/array-source.js';
import { Unpacker } from './arrays/unpacker.js';
import { isTracePath } from './export.js';
import { InputFile } from './input-file.js';
import { powerWarning } from './levels.js';
import { openTrace } from './mcap/trace-reader.js';
import { ARRAY_OPTIONS, type ReadOptions, remeasured, withPaths } from './read-options.js';
import type { StoredSource } from './types.js';

/** Opens a trace, or H in a file of arrays. What the file holds counts, not its name. */
export async function openStored(path: string, options: ReadOptions = {}): Promise<StoredSource> {
  const warn = (line: string): void => warnerOf(options)(`${path}: ${line}`);
  const file = new InputFile(path);
  const unpacker = new Unpacker(file);
  const close = (): void => {
    unpacker.close();
    file.close();
  };
  const finish = async (source: StoredSource): Promise<StoredSource> => {
    const warning = await powerWarning(source);
    if (warning) warn(warning);
    return withPaths(source, options);
  };
  try {
    if (!startOf(file).startsWith('\x89MCAP')) {
      const variables = await variablesOf(file, unpacker);
      const arrangement = variables && (await arrange(file, unpacker, variables, options, warn));
      if (arrangement)
        return await finish(await arraySource(file, arrangement, options, warn, close));
      // By its name it may still be a trace, whose first bytes are damaged.
      if (!isTracePath(path))
        throw unknownFormat(file, 'an .mcap, .npy, .npz, .mat, HDF5 or netCDF');
    }
    const stray = [...ARRAY_OPTIONS, 'stepSeconds' as const].find(
      (name) => options[name] !== undefined,
    );
    if (stray)
      throw file.error(`a trace has its own axes and step, so it takes no ${argument(stray)}`);
    if (options.normalize)
      throw file.error(
        'a trace is played as it was recorded; to normalise its H, first convert it to .npz',
      );
    return await finish(remeasured(file, await openTrace(file, warn), options));
  } catch (error) {
    close();
    throw error;
  }
}
