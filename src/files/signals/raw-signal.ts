// Bare samples, whose type comes from the file's suffix or from the caller.
import { extname } from 'node:path';
import { argument } from '../../argument-names.js';
import { InputError } from '../../errors.js';
import { quoted } from '../../scenario/issues.js';
import { entryBytes } from '../arrays/variable.js';
import type { InputFile } from '../input-file.js';
import { DATATYPE_EXAMPLES, datatypeOf } from '../sigmf/datatype.js';
import type { StoredSignal } from './stored-signal.js';

const SUFFIXES: Record<string, string[]> = {
  cf64_le: ['.cf64', '.fc64'],
  cf32_le: ['.cf32', '.fc32', '.cfile'],
  ci32_le: ['.cs32', '.sc32', '.ci32'],
  ci16_le: ['.cs16', '.sc16', '.ci16'],
  cu16_le: ['.cu16'],
  ci8: ['.cs8', '.sc8', '.ci8'],
  cu8: ['.cu8', '.uc8'],
};

/** Some programs write real samples under these, and others write I and Q. */
const REAL_OR_COMPLEX: Record<string, string> = {
  '.f64': 'f64_le',
  '.f32': 'f32_le',
  '.s16': 'i16_le',
  '.s8': 'i8',
  '.u8': 'u8',
};
const UNTYPED = ['.bin', '.dat', '.iq', '.raw'];

/** Undefined if the name is not that of a raw recording. One that leaves the type open is refused. */
export function datatypeBySuffix(file: InputFile): string | undefined {
  const suffix = extname(file.path).toLowerCase();
  const either = REAL_OR_COMPLEX[suffix];
  if (either)
    throw file.error(
      `a ${suffix} file may hold I and Q, or real samples; add ${argument('datatype', `c${either}`)} for the first, or ${argument('datatype', `r${either}`)} for the second`,
    );
  if (UNTYPED.includes(suffix))
    throw file.error(
      `neither its name nor its first bytes give the type of its samples; add ${argument('datatype')}, ${DATATYPE_EXAMPLES}`,
    );
  return Object.keys(SUFFIXES).find((name) => SUFFIXES[name].includes(suffix));
}

export function rawSignal(file: InputFile, name: string, ports = 1): StoredSignal {
  const datatype = datatypeOf(name);
  if (!datatype)
    throw new InputError(
      `${argument('datatype')} must be one of SigMF's names, ${DATATYPE_EXAMPLES}, not ${quoted(name)}`,
    );
  const { numbers, ...scaling } = datatype;
  const length = file.size / (entryBytes(numbers) * ports);
  if (!Number.isInteger(length))
    throw file.error(
      `its ${file.size} bytes are not whole samples of ${name}, which take ${entryBytes(numbers)} bytes on each of ${ports} ${ports === 1 ? 'port' : 'ports'}`,
    );
  const planes = [{ ...numbers, file, position: 0 }];
  return { ...scaling, planes, ports, length, interleaved: true };
}
