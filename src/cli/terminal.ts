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

/** Shows how far along a job is, if standard error is a terminal. */
export class Progress {
  private readonly started = performance.now();
  private shown = process.stderr.isTTY ? this.started : Infinity;

  constructor(private readonly total: number) {}

  show(done: number): void {
    if (this.shown === Infinity || performance.now() - this.shown < PROGRESS_MS) return;
    this.shown = performance.now();
    const left = Math.ceil(((this.shown - this.started) / 1000) * (this.total / done - 1));
    process.stderr.write(`${CLEAR_LINE}${done} of ${this.total} frames, ${left} s left`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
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

export function dimensions({
  subcarriers,
  antennas,
  users,
}: Record<'subcarriers' | 'antennas' | 'users', number>): string {
  return `${subcarriers > 1 ? `${subcarriers} subcarriers × ` : ''}${antennas} antennas × ${users} users`;
}
