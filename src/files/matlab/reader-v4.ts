// MATLAB's level 4 MAT-file: matrices one after another, each behind five numbers and its name.
import { LIMITS } from '../../scenario/limits.js';
import { entryBytes, type NumberType, placeholder, type Variable } from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';

const HEAD_BYTES = 20;
const MAX_NAME_BYTES = 256;

/** By the tens of a matrix's type. Its units are 0 for numbers, 1 for text and 2 for a sparse matrix. */
const STORAGE: [NumberType, string][] = [
  ['f8', 'double'],
  ['f4', 'single'],
  ['i4', 'integer'],
  ['i2', 'integer'],
  ['u2', 'integer'],
  ['u1', 'integer'],
];

function matrixAt(
  file: InputFile,
  position: number,
): { variable: Variable; next: number } | undefined {
  const head = file.peek(position, HEAD_BYTES + MAX_NAME_BYTES);
  if (head.length <= HEAD_BYTES) return undefined;
  // The thousands are 0 on a little-endian machine, and 1 on a big-endian one.
  const bigEndian = head.readUInt32LE() >= 100;
  const [code, rows, columns, imaginary, nameBytes] = [0, 4, 8, 12, 16].map((at) =>
    bigEndian ? head.readUInt32BE(at) : head.readUInt32LE(at),
  );
  const form = code - (bigEndian ? 1000 : 0);
  const storage = STORAGE[Math.floor(form / 10)];
  const name = head.toString('latin1', HEAD_BYTES, HEAD_BYTES + nameBytes - 1);
  if (
    !storage ||
    form % 10 > 2 ||
    imaginary > 1 ||
    head[HEAD_BYTES + nameBytes - 1] !== 0 ||
    !/^[ -~]+$/.test(name)
  )
    return undefined;
  const [type, words] = storage;
  const first = position + HEAD_BYTES + nameBytes;
  const partBytes = rows * columns * entryBytes({ type, parts: 1 });
  const next = first + (1 + imaginary) * partBytes;
  if (form % 10 > 0)
    return {
      next,
      variable: placeholder(name, 'other', form % 10 === 1 ? 'text' : 'a sparse matrix'),
    };
  const variable: Variable = {
    name,
    shape: [rows, columns],
    firstAxisFastest: true,
    description: imaginary ? `complex ${words}` : words,
    kind: 'numbers',
    complex: imaginary === 1,
    async open() {
      file.require(next);
      return Array.from({ length: 1 + imaginary }, (_, part) => ({
        file,
        position: first + part * partBytes,
        type,
        bigEndian,
        parts: 1,
      }));
    },
  };
  return { variable, next };
}

/** The format has no mark, so its first header must make sense. */
export function isVersion4(file: InputFile): boolean {
  return matrixAt(file, 0) !== undefined;
}

export function version4Variables(file: InputFile): Variable[] {
  const variables: Variable[] = [];
  for (let position = 0; position < file.size;) {
    if (variables.length === LIMITS.variables)
      throw file.error(`it has more than ${LIMITS.variables} variables`);
    const place = `the variable at byte ${position}`;
    const { variable, next } = matrixAt(file, position) ?? {
      variable: placeholder(place, 'unreadable', `${place} is cut or damaged`),
      next: Infinity,
    };
    variables.push(variable);
    position = next;
  }
  return variables;
}
