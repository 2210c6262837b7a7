// An uncompressed Zip64 archive whose members' sizes are known in advance. Zip libraries write one
// member after another, but the arrays of an .npz all grow at once, a frame at a time.
import { BufferedWriter } from '../buffered-writer.js';
import type { OutputFile } from '../output-file.js';

type Field = readonly [bytes: 2 | 4 | 8, value: number];

interface Member {
  readonly name: string;
  readonly size: number;
  readonly offset: number;
  readonly section: BufferedWriter;
}

const ZIP64_VERSION = 45;
/** Stands in a 32-bit field whose value is in the Zip64 record. */
const ELSEWHERE = 0xffff_ffff;
/** 1980-01-01: a fixed date keeps equal contents equal bytes. */
const DATE = 0x21;

function pack(...fields: (Field | string)[]): Buffer {
  return Buffer.concat(
    fields.map((field) => {
      if (typeof field === 'string') return Buffer.from(field, 'latin1');
      const bytes = Buffer.alloc(8);
      bytes.writeBigUInt64LE(BigInt(field[1]));
      return bytes.subarray(0, field[0]);
    }),
  );
}

/** From "version needed" to "file name length", which both of a member's headers have. */
function sharedFields(name: string, crc: number): Field[] {
  return [
    [2, ZIP64_VERSION],
    [2, 0],
    [2, 0],
    [2, 0],
    [2, DATE],
    [4, crc],
    [4, ELSEWHERE],
    [4, ELSEWHERE],
    [2, name.length],
  ];
}

function localHeader(name: string, size: number, crc: number): Buffer {
  return pack(
    'PK\x03\x04',
    ...sharedFields(name, crc),
    [2, 20],
    name,
    [2, 1],
    [2, 16],
    [8, size],
    [8, size],
  );
}

function centralHeader({ name, size, offset, section }: Member): Buffer {
  const middle: Field[] = [
    [2, 28],
    [2, 0],
    [2, 0],
    [2, 0],
    [4, 0],
    [4, ELSEWHERE],
  ];
  const zip64: Field[] = [
    [2, 1],
    [2, 24],
    [8, size],
    [8, size],
    [8, offset],
  ];
  return pack(
    'PK\x01\x02',
    [2, ZIP64_VERSION],
    ...sharedFields(name, section.crc),
    ...middle,
    name,
    ...zip64,
  );
}

function endRecords(count: number, start: number, bytes: number): Buffer {
  const versions: Field[] = [
    [2, ZIP64_VERSION],
    [2, ZIP64_VERSION],
  ];
  return Buffer.concat([
    pack(
      'PK\x06\x06',
      [8, 44],
      ...versions,
      [8, 0],
      [8, count],
      [8, count],
      [8, bytes],
      [8, start],
    ),
    pack('PK\x06\x07', [4, 0], [8, start + bytes], [4, 1]),
    pack(
      'PK\x05\x06',
      [4, 0],
      [2, count],
      [2, count],
      [4, bytes],
      [4, Math.min(start, ELSEWHERE)],
      [2, 0],
    ),
  ]);
}

export class ZipLayout {
  private readonly members: Member[] = [];
  private end = 0;

  constructor(private readonly file: OutputFile) {}

  /** Sets aside a member, into which exactly `size` bytes must be put. */
  add(name: string, size: number): BufferedWriter {
    const start = this.end + localHeader(name, size, 0).length;
    const section = new BufferedWriter(this.file, start);
    this.members.push({ name, size, offset: this.end, section });
    this.end = start + size;
    return section;
  }

  finish(): void {
    const { file, members, end } = this;
    for (const { name, size, offset, section } of members) {
      section.flush();
      file.writeAt(offset, localHeader(name, size, section.crc));
    }
    const directory = Buffer.concat(members.map(centralHeader));
    file.writeAt(
      end,
      Buffer.concat([directory, endRecords(members.length, end, directory.length)]),
    );
  }
}
