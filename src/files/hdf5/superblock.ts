// What the first bytes of an HDF5 file say, which the library does not tell.
import type { InputFile } from '../input-file.js';

const MARK = '\x89HDF\r\n\x1a\n';
/** Open for writing, and open for writing beside readers. */
const WRITING = 0b101;

/** A writer sets flags when it opens the file, and clears them when it closes it. */
export function isLeftOpen(file: InputFile): boolean {
  for (let at = 0; at < file.size; at = Math.max(512, 2 * at)) {
    const block = file.peek(at, 24);
    if (block.toString('latin1', 0, 8) !== MARK) continue;
    const flags = block[block[8] < 2 ? 20 : 11];
    return flags > 0 && (flags & ~WRITING) === 0;
  }
  return false;
}
