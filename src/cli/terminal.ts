import { once } from 'node:events';

const PROGRESS_MS = 200;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

/** Text from a file or a peer must not be able to steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, '?');
}

let writeLog = (line: string): void =>
  void process.stderr.write(`${process.stderr.isTTY ? CLEAR_LINE : ''}${line}\n`);

export function log(line: string): void {
  writeLog(printable(line));
}

export function warn(line: string): void {
  log(`warning: ${line}`);
}

/** For a process whose user is not at a terminal. */
export function redirectLog(write: (line: string) => void): void {
  writeLog = write;
}

/** Writes a result, and waits if the reader is behind. */
export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain');
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Shows how far along a job is, if standard error is a terminal. */
export class Progress {
  private first: { time: number; share: number } | undefined;
  private shown = process.stderr.isTTY ? performance.now() : Infinity;

  constructor(private readonly unit: string) {}

  /** `share` is the part of the work that is done, if its pieces are unequal. */
  show(done: number, total: number, share = done / total): void {
    if (this.shown === Infinity) return;
    const time = performance.now();
    const first = (this.first ??= { time, share });
    if (time - this.shown < PROGRESS_MS || share === first.share) return;
    this.shown = time;
    const left = (((time - first.time) / 1000) * (1 - share)) / (share - first.share);
    const bar = '█'.repeat(Math.floor(BAR_WIDTH * share)).padEnd(BAR_WIDTH, '░');
    process.stderr.write(
      `${CLEAR_LINE}${bar} ${done} of ${total} ${this.unit}, ${duration(left)} left`,
    );
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
  }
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
  return `${subcarriers > 1 ? `${subcarriers} subcarriers × ` : ''}${counted(antennas, 'antenna')} × ${counted(users, 'user')}`;
}

export function counted(count: number, thing: string): string {
  return `${count} ${thing}${count === 1 ? '' : 's'}`;
}
