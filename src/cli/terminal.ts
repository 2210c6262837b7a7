import { once } from 'node:events';

const PROGRESS_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

/** Text from a file or a peer must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}

export function log(line: string): void {
  process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${printable(line)}\n`);
}

/** Writes a result, and waits if the reader is behind. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

/** Passes items through, and shows how far along they are if standard error is a terminal. */
export async function* withProgress<T>(items: AsyncIterable<T>, total: number): AsyncGenerator<T> {
  if (!process.stderr.isTTY) return yield* items;
  const started = performance.now();
  let shown = started;
  let done = 0;
  try {
    for await (const item of items) {
      yield item;
      done++;
      const now = performance.now();
      if (now - shown < PROGRESS_MS) continue;
      shown = now;
      const left = Math.ceil(((now - started) / 1000) * (total / done - 1));
      process.stderr.write(`${CLEAR_LINE}${done} of ${total} frames, ${left} s left`);
    }
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}

export function decibels(ratio: number): string {
  return ratio > 0 ? (10 * Math.log10(ratio)).toFixed(1) : '-inf';
}

/** Lines with the first column set left and the others right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return rows.map((row) =>
    row
      .map((cell, column) =>
        column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]),
      )
      .join('   '),
  );
}
