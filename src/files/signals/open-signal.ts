import { extname } from 'node:path';
import type { SampleBlock } from '../../signal/waveform/types.js';
import { startOf, unknownFormat, variablesOf } from '../array-files.js';
import { describeVariables, shapeOf } from '../arrays/catalogue.js';
import { Unpacker } from '../arrays/unpacker.js';
import { Metadata } from '../arrays/metadata.js';
import { entriesOf, type Variable } from '../arrays/variable.js';
import { InputFile } from '../input-file.js';
import { sigmfSignal } from '../sigmf/reader.js';
import { readSamples, type StoredSignal } from './stored-signal.js';

export interface SignalFile extends Pick<
  StoredSignal,
  'ports' | 'length' | 'description' | 'sampleRate' | 'warning'
> {
  read(first: number, count: number): SampleBlock;
  close(): void;
}

/** Bare samples can begin with any bytes, so only these long marks tell that a file is not such. */
const NOT_RAW = /^(\x93NUMPY|MATLAB \d|\x89HDF\r\n|version https:)/;

/** `ports` is how many rows the caller expects. It settles what the file leaves open. */
export async function openSignal(path: string, ports?: number): Promise<SignalFile> {
  const opened: { close(): void }[] = [];
  const open = (name: string): InputFile => {
    const file = new InputFile(name);
    opened.push(file);
    return file;
  };
  const close = (): void => opened.forEach((each) => each.close());
  try {
    const extension = extname(path).toLowerCase();
    let signal: StoredSignal;
    if (extension.startsWith('.sigmf')) signal = sigmfSignal(path, open);
    else {
      const file = open(path);
      const unpacker = new Unpacker(file);
      opened.push(unpacker);
      const raw = extension === '.cf32' && !NOT_RAW.test(startOf(file));
      signal = raw ? rawSignal(file, ports) : await arraySignal(file, unpacker, ports);
    }
    if (signal.length === 0) throw signal.planes[0].file.error('it holds no samples');
    return { ...signal, read: (first, count) => readSamples(signal, first, count), close };
  } catch (error) {
    close();
    throw error;
  }
}

function rawSignal(file: InputFile, ports = 1): StoredSignal {
  const length = file.size / (8 * ports);
  if (!Number.isInteger(length))
    throw file.error(
      `its ${file.size} bytes are not whole samples, which take 8 bytes on each of ${ports} ${ports === 1 ? 'port' : 'ports'}`,
    );
  const plane = { file, position: 0, type: 'f4', bigEndian: false, parts: 2 } as const;
  return { planes: [plane], ports, length, interleaved: true, description: 'complex64' };
}

async function arraySignal(
  file: InputFile,
  unpacker: Unpacker,
  expected?: number,
): Promise<StoredSignal> {
  const variables = await variablesOf(file, unpacker);
  if (!variables) throw unknownFormat(file, 'an .npy, .npz, .mat, .cf32 or SigMF');
  const variable = chooseSignal(file, variables);
  const { name, shape, firstAxisFastest, description } = variable;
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
    interleaved: firstAxisFastest,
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
