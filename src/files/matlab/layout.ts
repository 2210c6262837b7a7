import { bytesOf } from '../../wire/bytes.js';
import { type ArraySpec, byteSize } from '../arrays/array-spec.js';
import type { OutputFile } from '../output-file.js';
import { FLAG, HEADER_BYTES, MI, MX, padded, VERSION_5 } from './format.js';

/** The format's bound on a variable, less room for its name and shape. */
export const MAX_VARIABLE_BYTES = 2 ** 31 - 256;

function tag(type: number, bytes: number): Uint8Array {
  return bytesOf(Uint32Array.of(type, bytes));
}

function element(type: number, data: ArrayBufferView): Buffer {
  return Buffer.concat([tag(type, data.byteLength), bytesOf(data)], 8 + padded(data.byteLength));
}

/** Sets out a MAT-file's variables, whose data can then be written in any order. */
export class MatLayout {
  private end = HEADER_BYTES;

  constructor(private readonly file: OutputFile) {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write('MATLAB 5.0 MAT-file, written by xlchan'.padEnd(116));
    header.writeUInt16LE(VERSION_5, 124);
    header.write('IM', 126);
    file.writeAt(0, header);
  }

  /** Writes all of a variable but its data, and returns where each of its parts starts. */
  add(
    name: string,
    shape: readonly number[],
    flags: number,
    type: number,
    partBytes: number,
  ): number[] {
    const dimensions = Int32Array.from([...shape, 1, 1].slice(0, Math.max(2, shape.length)));
    const head = Buffer.concat([
      element(MI.uint32, Uint32Array.of(flags, 0)),
      element(MI.int32, dimensions),
      element(MI.int8, Buffer.from(name)),
    ]);
    const parts = flags & FLAG.complex ? 2 : 1;
    this.append(tag(MI.matrix, head.length + parts * (8 + padded(partBytes))));
    this.append(head);
    return Array.from({ length: parts }, () => {
      this.append(tag(type, partBytes));
      const start = this.end;
      this.end += partBytes;
      this.append(new Uint8Array(padded(partBytes) - partBytes));
      return start;
    });
  }

  /** Whole numbers become doubles, since MATLAB's arithmetic on integers rounds. */
  addNumbers(spec: ArraySpec): number[] {
    if (spec.element === 'float32')
      return this.add(spec.name, spec.shape, MX.single, MI.single, byteSize(spec));
    return spec.element === 'complex64'
      ? this.add(spec.name, spec.shape, MX.single | FLAG.complex, MI.single, byteSize(spec) / 2)
      : this.add(spec.name, spec.shape, MX.double, MI.double, byteSize(spec));
  }

  private append(bytes: Uint8Array): void {
    this.file.writeAt(this.end, bytes);
    this.end += bytes.length;
  }
}
