import { argument } from '../../argument-names.js';
import type { SampleBlock } from '../../signal/waveform/types.js';
import { unknownFormat, variablesOf } from '../array-files.js';
import { describeVariables, shapeOf } from '../arrays/catalogue.js';
import { Unpacker } from '../arrays/unpacker.js';
import { Metadata } from '../arrays/metadata.js';
import { entriesOf, type Variable } from '../arrays/variable.js';
import { InputFile } from '../input-file.js';
import { isPairPath, isSigmfPath, pairOf } from '../sigmf/names.js';
import { sigmfSignal } from '../sigmf/reader.js';
import { compressorOf, isMarked, isWav } from './marks.js';
import { datatypeBySuffix, rawSignal } from './raw-signal.js';
import { readSamples, type SignalOptions, type StoredSignal } from './stored-signal.js';

export interface SignalFile extends Pick<
  StoredSignal,
  'ports' | 'length' | 'description' | 'sampleRate' | 'warning' | 'transposed'
> {
  read(first: number, count: number, room?: Float32Array): SampleBlock;
  close(): void;
}

/** `ports` is how many rows the caller expects. It settles what the file leaves open. */
export async function openSignal(
  path: string,
  ports?: number,
  options: SignalOptions = {},
): Promise<SignalFile> {
  const file = new InputFile(isPairPath(path) ? pairOf(path)[1] : path);
  const unpacker = new Unpacker(file);
  const close = (): void => {
    unpacker.close();
    file.close();
  };
  try {
    const signal = await storedSignal(file, unpacker, ports, options);
    if (signal.length === 0) throw signal.planes[0].file.error('it holds no samples');
    return { ...signal, read: (...range) => readSamples(signal, ...range), close };
  } catch (error) {
    close();
    throw error;
  }
}

async function storedSignal(
  file: InputFile,
  unpacker: Unpacker,
  ports: number | undefined,
  options: SignalOptions,
): Promise<StoredSignal> {
  const refuseTranspose = (): void => {
    if (options.transpose)
      throw file.error(
        `${argument('transpose')} is for a matrix, and a recording has the ports of each sample side by side; leave it out`,
      );
  };
  if (isSigmfPath(file.path)) {
    refuseTranspose();
    return sigmfSignal(file, unpacker, options);
  }
  const compressor = compressorOf(file);
  if (compressor) throw file.error(`this is a ${compressor} file; unpack it first`);
  if (isWav(file))
    throw file.error(
      'this is a WAV file, which xlchan does not read; save its samples as an .npy or .mat file',
    );
  // MATLAB's version 4 has no mark.
  const bare = !isMarked(file) && !/\.mat$/i.test(file.path);
  if (!bare && options.datatype !== undefined)
    throw file.error(
      `${argument('datatype')} is for bare samples, and this file has a header; leave it out`,
    );
  const datatype = bare ? (options.datatype ?? datatypeBySuffix(file)) : undefined;
  if (datatype === undefined) return arraySignal(file, unpacker, ports, options.transpose ?? false);
  refuseTranspose();
  return rawSignal(file, datatype, ports);
}

async function arraySignal(
  file: InputFile,
  unpacker: Unpacker,
  expected: number | undefined,
  transposed: boolean,
): Promise<StoredSignal> {
  const variables = await variablesOf(file, unpacker);
  if (!variables) {
    const error = unknownFormat(file, 'an .npy, .npz, .mat, .cf32 or SigMF');
    if (!/\.mat$/i.test(file.path))
      error.message += `; if it holds bare samples, give their type with ${argument('datatype')}`;
    throw error;
  }
  const variable = chooseSignal(file, variables);
  const { name, firstAxisFastest, description } = variable;
  const shape = transposed ? variable.shape.toReversed() : variable.shape;
  const long = shape.filter((length) => length !== 1);
  if (long.length > 2)
    throw file.error(
      `${name} has ${shape.length} axes (${shapeOf(variable)}), and a signal is ports × samples`,
    );
  // A column is one port too, unless a port for each of its entries is expected.
  const isMatrix = long.length === 2 || (shape.length === 2 && shape[0] === expected);
  const [ports, length] = isMatrix ? (long.length === 2 ? long : shape) : [1, entriesOf(variable)];
  const others = new Metadata(
    file,
    variables.filter((other) => other !== variable),
  );
  return {
    planes: await variable.open(),
    ports,
    length: ports === 0 ? 0 : length,
    interleaved: firstAxisFastest !== transposed,
    transposed: isMatrix ? transposed : undefined,
    description: variables.length > 1 ? `${name}, ${description}` : description,
    sampleRate: await others.scalar('sample_rate'),
  };
}

/** The one called x, or else the only one that could be a signal. */
function chooseSignal(file: InputFile, variables: readonly Variable[]): Variable {
  const long = variables.filter((each) => each.kind === 'numbers' && entriesOf(each) > 1);
  const candidates = variables.length === 1 ? variables : long;
  const chosen =
    variables.findLast(({ name }) => name === 'x') ??
    (candidates.length === 1 ? candidates[0] : undefined);
  if (!chosen)
    throw file.error(
      `it holds ${describeVariables(variables)}; save the signal alone, or under the name x`,
    );
  if (chosen.kind === 'unreadable') throw file.error(chosen.description);
  if (chosen.kind !== 'numbers')
    throw file.error(
      `${chosen.name} is ${chosen.description}; save the signal as a plain array of numbers`,
    );
  return chosen;
}
