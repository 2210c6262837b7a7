import type { Entry } from 'yauzl';
import { quoted } from '../../scenario/issues.js';
import { LIMITS } from '../../scenario/limits.js';
import type { Unpacker } from '../arrays/unpacker.js';
import {
  entriesOf,
  entryBytes,
  isNumberType,
  type NumberType,
  placeholder,
  type Plane,
  unreadable,
  type Variable,
  withLongDouble,
} from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import { DEFLATED, STORED, walkZip } from '../zip.js';
import { NPY_MAGIC } from './header.js';

const HEAD_BYTES = 2 ** 16;

const WORDS: Record<string, string> = { i: 'int', u: 'uint', f: 'float', c: 'complex' };
const UNREADABLE: Record<string, string> = {
  O: 'pickled Python objects',
  b: 'booleans',
  V: 'records',
};

/** Where the bytes of an .npy file are, once they have been checked. */
type Locate = () => Promise<{ file: InputFile; position: number; size: number }>;

function layoutOf(code: string, size: number): { type: NumberType; parts: 1 | 2 } | undefined {
  if (code === 'U' || code === 'S') return { type: code === 'U' ? 'u4' : 'u1', parts: 1 };
  const type = code === 'c' ? `f${size / 2}` : `${code}${size}`;
  return isNumberType(type) ? { type, parts: code === 'c' ? 2 : 1 } : undefined;
}

/** The header is a Python dictionary, of which this reads the three keys and evaluates nothing. */
function variableOf(source: InputFile, name: string, head: Buffer, locate: Locate): Variable {
  const start = head[6] === 1 ? 10 : 12;
  const end = head.length < start ? Infinity : start + head.readUIntLE(8, start - 8);
  const text = head.toString('latin1', start, Math.min(end, HEAD_BYTES));
  // The names of many fields can make the header longer than we read.
  if (/^\{['"]descr['"]:\s*\[/.test(text)) return placeholder(name, 'other', 'records');
  const axes = /['"]shape['"]:\s*\(([\d\sL,]*)\)/.exec(text)?.[1];
  const order = /['"]fortran_order['"]:\s*(True|False)/.exec(text)?.[1];
  if (
    head.toString('latin1', 0, 6) !== NPY_MAGIC ||
    end > head.length ||
    axes === undefined ||
    !order
  ) {
    throw source.error(`the header of ${name} is cut or damaged`);
  }
  const [, endian, code = 'V', digits = ''] =
    /['"]descr['"]:\s*['"]([<>|=]?)([a-zA-Z])(\d*)/.exec(text) ?? [];
  const layout = layoutOf(code, Number(digits));
  const isText = code === 'U' || code === 'S';
  const shape = (axes.match(/\d+/g) ?? []).map(Number);
  if (isText) shape.push(Number(digits));
  return {
    name,
    shape,
    firstAxisFastest: order === 'True',
    description: isText
      ? 'text'
      : WORDS[code]
        ? `${WORDS[code]}${8 * Number(digits)}`
        : (UNREADABLE[code] ?? `of type ${code}`),
    kind: isText ? 'text' : layout ? 'numbers' : 'other',
    complex: code === 'c',
    async open(): Promise<Plane[]> {
      const { file, position, size } = await locate();
      const needed = end + entriesOf({ shape }) * entryBytes(layout!);
      if (size < needed)
        throw source.error(`${name} is cut short: it has ${size} bytes and needs ${needed}`);
      if (size > needed) {
        throw source.error(
          `${size - needed} bytes follow ${name}; if arrays were saved one after another, stack them and save once`,
        );
      }
      const plane = { file, position: position + end, bigEndian: endian === '>', ...layout! };
      return [withLongDouble(plane, entriesOf({ shape }))];
    },
  };
}

export function npyVariables(file: InputFile): Variable[] {
  return [
    variableOf(file, 'the array', file.peek(0, HEAD_BYTES), async () => ({
      file,
      position: 0,
      size: file.size,
    })),
  ];
}

export async function npzVariables(file: InputFile, unpacker: Unpacker): Promise<Variable[]> {
  const variables: Variable[] = [];
  await walkZip(file, LIMITS.variables, async (zip) => {
    for await (const entry of zip.eachEntry()) {
      const [, name] = /^(.*)\.npy$/is.exec(entry.fileNameRaw.toString()) ?? [];
      // macOS adds a shadow of each file to an archive that it makes.
      if (name === undefined || name.startsWith('__MACOSX/')) continue;
      try {
        const { fileDataStart } = await zip
          .readLocalFileHeaderPromise(entry, { minimal: true })
          .catch(() => {
            throw unpacker.damaged(name);
          });
        variables.push(memberOf(file, unpacker, entry, name, fileDataStart));
      } catch (error) {
        variables.push(unreadable(file, name, error));
      }
    }
  });
  return variables;
}

function memberOf(
  source: InputFile,
  unpacker: Unpacker,
  entry: Entry,
  name: string,
  position: number,
): Variable {
  const { compressionMethod, compressedSize: length, uncompressedSize: size } = entry;
  if (entry.isEncrypted() || ![STORED, DEFLATED].includes(compressionMethod)) {
    throw source.error(
      `${quoted(name)} is encrypted, or compressed in a way that NumPy does not use; save it with numpy.savez`,
    );
  }
  const packed = compressionMethod === DEFLATED && { name, position, length, raw: true };
  const head = packed ? unpacker.head(packed) : source.peek(position, Math.min(length, HEAD_BYTES));
  return variableOf(source, name, head, async () => {
    const file = packed ? await unpacker.decompress(packed, size) : source;
    const start = packed ? 0 : position;
    if (start + size > file.size || file.crc(start, size) !== entry.crc32)
      throw unpacker.damaged(name);
    return { file, position: start, size };
  });
}
