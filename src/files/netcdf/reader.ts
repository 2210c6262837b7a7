// Classic netCDF. The library reads the header alone, since it would need all the data in memory.
import { NetCDFReader } from 'netcdfjs';
import { messageOf } from '../../errors.js';
import { LIMITS } from '../../scenario/limits.js';
import { BLOCK_BYTES, readStrided } from '../arrays/strided.js';
import type { Unpacker } from '../arrays/unpacker.js';
import {
  entriesOf,
  entryBytes,
  type NumberType,
  placeholder,
  type Plane,
  type Variable,
} from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import { withConventions } from './packing.js';

const MAX_HEADER_BYTES = 2 ** 22;
const TYPES: Record<string, NumberType> = {
  byte: 'i1',
  short: 'i2',
  int: 'i4',
  float: 'f4',
  double: 'f8',
};
const TO_VERSION_4 = 'make a netCDF-4 file of it with "nccopy -k nc4"';

function headerOf(file: InputFile): NetCDFReader['header'] {
  const bytes = file.peek(0, MAX_HEADER_BYTES);
  if (bytes[3] === 5) throw file.error(`this is netCDF's format CDF-5; ${TO_VERSION_4}`);
  try {
    return new NetCDFReader(bytes).header;
  } catch (error) {
    if (/4GB/.test(messageOf(error)) && file.size > 2 ** 32)
      throw file.error(`a variable starts past 4 GiB; ${TO_VERSION_4}`);
    throw file.error(
      `its netCDF header is cut or damaged, or has more than ${MAX_HEADER_BYTES} bytes`,
    );
  }
}

interface Attribute {
  readonly name: string;
  readonly type: string;
  readonly value: unknown;
}

/** netCDF's bytes are signed, and the library gives them without a sign. */
function valueOf({ type, value }: Attribute): unknown {
  return type === 'byte' ? [...Int8Array.from(value as number[])] : value;
}

export function netcdfVariables(file: InputFile, unpacker: Unpacker): Variable[] {
  const { variables = [], dimensions = [], recordDimension } = headerOf(file);
  if (variables.length > LIMITS.variables)
    throw file.error(`it has more than ${LIMITS.variables} variables`);
  const lone = variables.filter(({ record }) => record).length === 1;
  return variables.map(
    ({ name, dimensions: ids, attributes, type: word, offset, record }): Variable => {
      const type = TYPES[word];
      if (!type) return placeholder(name, 'other', word === 'char' ? 'text' : 'of an unknown type');
      const shape = ids.map((id, axis) =>
        record && axis === 0 ? recordDimension.length : dimensions[id]?.size,
      );
      if (!shape.every(Number.isInteger))
        return placeholder(name, 'unreadable', `the header of ${name} is damaged`);
      const given = Object.fromEntries(
        (attributes as Attribute[]).map((each) => [each.name, valueOf(each)]),
      );
      const plane = { type, bigEndian: true, parts: 1 } as const;
      const entries = entriesOf({ shape });
      const bytes = entries * entryBytes(plane);
      const planesAt = (source: InputFile, position: number): Plane[] => [
        withConventions({ ...plane, file: source, position }, name, given, true),
      ];
      return {
        name,
        shape,
        firstAxisFastest: false,
        description: word,
        kind: 'numbers',
        async open() {
          if (!record || lone) {
            file.require(offset + bytes);
            return planesAt(file, offset);
          }
          // Variables along the unlimited dimension take turns, a record at a time.
          const [records, length, pitch] = [
            shape[0],
            bytes / shape[0],
            recordDimension.recordStep!,
          ];
          if (pitch < length) throw unpacker.damaged(name);
          file.require(offset + (records - 1) * pitch + length);
          const gathered = await unpacker.unpack(name, bytes, (out) => {
            const most = Math.min(records, Math.ceil(BLOCK_BYTES / length));
            const buffer = Buffer.allocUnsafe(most * length);
            for (let first = 0; first < records; first += most) {
              const count = Math.min(most, records - first);
              readStrided(file, { position: offset + first * pitch, count, length, pitch }, buffer);
              out.writeAt(first * length, buffer.subarray(0, count * length));
            }
          });
          return planesAt(gathered, 0);
        },
      };
    },
  );
}
