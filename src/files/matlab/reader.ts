import type { Decompressor } from '../arrays/decompressor.js';
import {
  entriesOf,
  entryBytes,
  type NumberType,
  type Plane,
  type Variable,
} from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import { MAX_VARIABLES } from '../numpy/reader.js';
import { FLAG, HEADER_BYTES, MI, MX, padded, VERSION_5 } from './format.js';

/** Enough for the flags, shape and name of an array. */
const HEAD_BYTES = 1024;

/** By element type. MATLAB may store a double array of whole numbers in any of these. */
const STORAGE: Record<number, NumberType> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
  16: 'u1',
  17: 'u2',
  18: 'u4',
};

const CLASSES: Record<number, string> = {
  [MX.cell]: 'a cell array',
  [MX.struct]: 'a struct',
  [MX.char]: 'text',
  [MX.sparse]: 'a sparse matrix',
  [MX.double]: 'double',
  [MX.single]: 'single',
};

export const SAVE_AS_V7 =
  "save it again with save('-v7', ...) in MATLAB or Octave, or as .npy if it is over 2 GiB";

interface Tag {
  readonly type: number;
  /** Where the data starts and the next element does, from the start of this one. */
  readonly data: number;
  readonly length: number;
  readonly next: number;
}

export function matVariables(file: InputFile, decompressor: Decompressor): Variable[] {
  const header = file.read(0, HEADER_BYTES);
  const bigEndian = header.toString('latin1', 126) === 'MI';
  if ((bigEndian ? header.readUInt16BE(124) : header.readUInt16LE(124)) !== VERSION_5) {
    throw file.error(`this is MATLAB's v7.3 format, which is HDF5; ${SAVE_AS_V7}`);
  }
  const reader = new MatReader(file, decompressor, bigEndian);
  const variables: Variable[] = [];
  for (let position = HEADER_BYTES, count = 1; position + 8 <= file.size; count++) {
    if (count > MAX_VARIABLES) throw file.error(`it has more than ${MAX_VARIABLES} variables`);
    const { type, length, next } = reader.tag(file.read(position, 8), 0);
    file.require(position + 8 + length);
    const variable = reader.variable(position, type, length);
    // The one without a name holds MATLAB's own data about objects.
    if (variable.name) variables.push(variable);
    position += type === MI.compressed ? 8 + length : next;
  }
  return variables;
}

class MatReader {
  constructor(
    private readonly file: InputFile,
    private readonly decompressor: Decompressor,
    private readonly bigEndian: boolean,
  ) {}

  tag(bytes: Buffer, at: number): Tag {
    const first = this.word(bytes, at);
    // Up to four bytes of data may share the tag, whose upper half then gives their number.
    if (first >>> 16) return { type: first & 0xffff, data: 4, length: first >>> 16, next: 8 };
    const length = this.word(bytes, at + 4);
    return { type: first, data: 8, length, next: 8 + padded(length) };
  }

  variable(position: number, type: number, length: number): Variable {
    const { file, decompressor } = this;
    const place = `the variable at byte ${position}`;
    const packed = type === MI.compressed && {
      name: place,
      position: position + 8,
      length,
      raw: false,
    };
    const head = (
      packed ? decompressor.head(packed) : file.peek(position, Math.min(HEAD_BYTES, 8 + length))
    ).subarray(0, HEAD_BYTES);
    const outer = this.tag(head, 0);
    if (outer.type !== MI.matrix) throw decompressor.damaged(place);
    let at = 8;
    const field = (): Buffer => {
      const tag = this.tag(head, at);
      const start = at + tag.data;
      at += tag.next;
      if (start + tag.length > head.length) throw decompressor.damaged(place);
      return head.subarray(start, start + tag.length);
    };
    const flags = this.word(field(), 0);
    const kind = flags & 0xff;
    // An object of a newer class, such as a string or a table, has no shape.
    const axes = kind > MX.uint64 + 1 ? Buffer.alloc(0) : field();
    const shape = Array.from({ length: axes.length >> 2 }, (_, axis) => this.word(axes, 4 * axis));
    const name = field().toString('latin1');
    const numeric = kind >= MX.double && kind <= MX.uint64 && !(flags & FLAG.logical);
    const parts = flags & FLAG.complex ? 2 : 1;
    const description =
      flags & FLAG.logical ? 'logical' : (CLASSES[kind] ?? (numeric ? 'integer' : 'an object'));
    const first = at;
    return {
      name,
      shape,
      firstAxisFastest: true,
      description: numeric && parts === 2 ? `complex ${description}` : description,
      kind: numeric ? 'numbers' : kind === MX.char ? 'text' : 'other',
      open: async () => {
        const source = packed
          ? await decompressor.decompress({ ...packed, name }, outer.next)
          : file;
        const start = packed ? 0 : position;
        return this.planes(
          source,
          start + first,
          Math.min(source.size, start + outer.next),
          { name, shape },
          parts,
        );
      },
    };
  }

  private planes(
    file: InputFile,
    at: number,
    end: number,
    variable: Pick<Variable, 'name' | 'shape'>,
    count: number,
  ): Plane[] {
    return Array.from({ length: count }, () => {
      const tag = this.tag(file.peek(at, 8), 0);
      const plane: Plane = {
        file,
        position: at + tag.data,
        type: STORAGE[tag.type],
        bigEndian: this.bigEndian,
        parts: 1,
      };
      at += tag.next;
      const whole =
        plane.type &&
        plane.position + tag.length <= end &&
        tag.length === entriesOf(variable) * entryBytes(plane);
      if (!whole) throw this.decompressor.damaged(variable.name);
      return plane;
    });
  }

  private word(bytes: Buffer, at: number): number {
    if (at + 4 > bytes.length) throw this.decompressor.damaged('a variable');
    return this.bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
  }
}
