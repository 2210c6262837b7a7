// MATLAB's level 5 MAT-file, which its options -v6 and -v7 write.
import { LIMITS } from '../../scenario/limits.js';
import { stackedIfEqual } from '../arrays/cells.js';
import type { Unpacker } from '../arrays/unpacker.js';
import {
  entriesOf,
  entryBytes,
  type NumberType,
  placeholder,
  type Plane,
  unreadable,
  type Variable,
} from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import { FLAG, HEADER_BYTES, MI, MX, padded } from './format.js';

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
  [MX.char]: 'text',
  [MX.sparse]: 'a sparse matrix',
  [MX.double]: 'double',
  [MX.single]: 'single',
};

interface Tag {
  readonly type: number;
  /** Where the data starts and the next element does, from the start of this one. */
  readonly data: number;
  readonly length: number;
  readonly next: number;
}

/** What follows an array's name, in the file itself or in an unpacked copy. */
interface Body {
  readonly file: InputFile;
  readonly at: number;
  readonly end: number;
}

/** The header ends with the version, 0x0100, and the letters MI, both in the file's byte order. */
export function isVersion5(start: string): boolean {
  return ['\x00\x01IM', '\x01\x00MI'].includes(start.slice(124));
}

export function matVariables(file: InputFile, unpacker: Unpacker): Variable[] {
  const reader = new MatReader(file, unpacker, file.read(126, 2).toString('latin1') === 'MI');
  const variables: Variable[] = [];
  for (let position = HEADER_BYTES, count = 1; position + 8 <= file.size; count++) {
    if (count > LIMITS.variables)
      throw file.error(`it has more than ${LIMITS.variables} variables`);
    const { type, length, next } = reader.tag(file.read(position, 8), 0);
    const place = `the variable at byte ${position}`;
    let variable: Variable | undefined;
    try {
      variable = reader.variable(position, type, length, place);
      file.require(position + 8 + length);
    } catch (error) {
      variable = unreadable(file, variable?.name ?? place, error);
    }
    // The one without a name holds MATLAB's own data about objects.
    if (variable.name) variables.push(variable);
    position += type === MI.compressed ? 8 + length : next;
  }
  return variables;
}

class MatReader {
  constructor(
    private readonly file: InputFile,
    private readonly unpacker: Unpacker,
    private readonly bigEndian: boolean,
  ) {}

  tag(bytes: Buffer, at: number): Tag {
    const first = this.word(bytes, at);
    // Up to four bytes of data may share the tag, whose upper half then gives their number.
    if (first >>> 16) return { type: first & 0xffff, data: 4, length: first >>> 16, next: 8 };
    const length = this.word(bytes, at + 4);
    return { type: first, data: 8, length, next: 8 + padded(length) };
  }

  /** One at the top of the file. */
  variable(position: number, type: number, length: number, place: string): Variable {
    const { file, unpacker } = this;
    if (type !== MI.compressed) return this.plain(file, position, Infinity, place, false);
    const packed = { name: place, position: position + 8, length, raw: false };
    let unpacked: Promise<InputFile> | undefined;
    return this.array(unpacker.head(packed), place, false, async (name, at, end) => {
      const source = await (unpacked ??= unpacker.decompress({ ...packed, name }, end));
      return { file: source, at, end: Math.min(end, source.size) };
    });
  }

  private plain(
    file: InputFile,
    position: number,
    limit: number,
    place: string,
    inner: boolean,
  ): Variable {
    return this.array(file.peek(position, HEAD_BYTES), place, inner, async (_, at, end) => ({
      file,
      at: position + at,
      end: Math.min(position + end, limit, file.size),
    }));
  }

  /** An `inner` array has no name of its own, and takes `place` for one. */
  private array(
    bytes: Buffer,
    place: string,
    inner: boolean,
    locate: (name: string, at: number, end: number) => Promise<Body>,
  ): Variable {
    const outer = this.tag(bytes, 0);
    if (outer.type !== MI.matrix) throw this.unpacker.damaged(place);
    if (outer.length === 0) return placeholder(place, 'other', 'empty');
    const head = bytes.subarray(0, Math.min(HEAD_BYTES, 8 + outer.length));
    let at = 8;
    const field = (): Buffer => {
      const tag = this.tag(head, at);
      const start = at + tag.data;
      at += tag.next;
      if (start + tag.length > head.length) throw this.unpacker.damaged(place);
      return head.subarray(start, start + tag.length);
    };
    const flags = this.word(field(), 0);
    const kind = flags & 0xff;
    // An object of a newer class, such as a string or a table, has no shape.
    const axes = kind > MX.uint64 + 1 ? Buffer.alloc(0) : field();
    const shape = Array.from({ length: axes.length >> 2 }, (_, axis) => this.word(axes, 4 * axis));
    const own = field().toString('latin1');
    const name = inner ? place : own;
    const body = (): Promise<Body> => locate(name, at, outer.next);
    if (kind === MX.cell)
      return placeholder(name, 'group', 'a cell array', async () =>
        this.cells(await body(), name, shape),
      );
    if (kind === MX.struct)
      return placeholder(name, 'group', 'a struct', async () =>
        this.fields(await body(), name, shape),
      );
    const numeric = kind >= MX.double && kind <= MX.uint64 && !(flags & FLAG.logical);
    const complex = numeric && (flags & FLAG.complex) !== 0;
    const description =
      flags & FLAG.logical ? 'logical' : (CLASSES[kind] ?? (numeric ? 'integer' : 'an object'));
    return {
      name,
      shape,
      firstAxisFastest: true,
      description: complex ? `complex ${description}` : description,
      kind: numeric ? 'numbers' : kind === MX.char ? 'text' : 'other',
      complex,
      open: async () => this.planes(await body(), { name, shape }, complex ? 2 : 1),
    };
  }

  private cells(body: Body, name: string, shape: number[]): Variable[] {
    const cells = this.children(body, name, entriesOf({ shape }), (i) => `${name}{${i + 1}}`);
    return stackedIfEqual(this.unpacker, name, shape, cells);
  }

  /** The length of a field's name comes first, then the names, and then each struct's values. */
  private fields({ file, at, end }: Body, name: string, shape: number[]): Variable[] {
    const head = file.peek(at, 24);
    const first = this.tag(head, 0);
    const [width, list] = [this.word(head, first.data), this.tag(head, first.next)];
    const count = list.length && list.length / width;
    if (
      !Number.isInteger(count) ||
      count > LIMITS.variables ||
      width > HEAD_BYTES ||
      at + list.length > end
    )
      throw this.unpacker.damaged(name);
    const text = file.read(at + first.next + list.data, list.length);
    const fields = Array.from(
      { length: count },
      (_, i) => text.toString('latin1', i * width, (i + 1) * width).split('\0')[0],
    );
    const structs = entriesOf({ shape });
    const values = this.children(
      { file, at: at + first.next + list.next, end },
      name,
      structs * count,
      (i) => `${name}${structs === 1 ? '' : `(${Math.floor(i / count) + 1})`}.${fields[i % count]}`,
    );
    if (structs === 1) return values;
    return fields.flatMap((field, which) =>
      stackedIfEqual(
        this.unpacker,
        `${name}.${field}`,
        shape,
        Array.from({ length: structs }, (_, i) => values[i * count + which]),
      ),
    );
  }

  private children(
    { file, at, end }: Body,
    owner: string,
    count: number,
    nameOf: (i: number) => string,
  ): Variable[] {
    if (8 * count > end - at) throw this.unpacker.damaged(owner);
    if (count > LIMITS.cells)
      throw this.file.error(`${owner} has ${count} cells or fields; the limit is ${LIMITS.cells}`);
    return Array.from({ length: count }, (_, i) => {
      const position = at;
      at += this.tag(file.peek(at, 8), 0).next;
      if (at > padded(end)) throw this.unpacker.damaged(owner);
      try {
        return this.plain(file, position, end, nameOf(i), true);
      } catch (error) {
        return unreadable(this.file, nameOf(i), error);
      }
    });
  }

  private planes(
    { file, at, end }: Body,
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
      if (!whole) throw this.unpacker.damaged(variable.name);
      return plane;
    });
  }

  private word(bytes: Buffer, at: number): number {
    if (at + 4 > bytes.length) throw this.unpacker.damaged('a variable');
    return this.bigEndian ? bytes.readUInt32BE(at) : bytes.readUInt32LE(at);
  }
}
