// Bare samples can begin with any bytes, so only long marks tell that a file is something else.
import { startOf } from '../array-files.js';
import type { InputFile } from '../input-file.js';

const ARRAYS = [
  '\x93NUMPY',
  'MATLAB ',
  '\x89HDF\r\n',
  'PK\x03\x04',
  'CDF\x01',
  'CDF\x02',
  'CDF\x05',
];
const OTHERS = ['version https:', '\x89MCAP'];

/** In hexadecimal. The mark of gzip is short, so the rest of its header counts too. */
const COMPRESSED: [start: RegExp, tool: string][] = [
  [/^1f8b08[01].{9}0[024](0.|13|ff)/, 'gzip'],
  [/^fd377a585a00/, 'xz'],
  [/^425a683.314159265359/, 'bzip2'],
  [/^28b52ffd/, 'zstd'],
];

export function isMarked(file: InputFile): boolean {
  const start = startOf(file);
  return [...ARRAYS, ...OTHERS].some((mark) => start.startsWith(mark));
}

/** The program that has compressed the whole file, if one has. */
export function compressorOf(file: InputFile): string | undefined {
  const start = file.peek(0, 10).toString('hex');
  return COMPRESSED.find(([pattern]) => pattern.test(start))?.[1];
}

export function isWav(file: InputFile): boolean {
  return /^(RIFF|RF64).{4}WAVE/s.test(startOf(file));
}
