// The requests to end the process, and how long a command has to meet them.
import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export type Signal = (typeof SIGNALS)[number];

/** A command whose event loop has had no turn for this long is cut short. */
export const BLOCKED_MS = 600;
/** So is any other, this long after the signal. */
export const GRACE_MS = 1400;
/** By now only a call into the system can be holding it. */
export const LAST_MS = 1800;
/** npm passes on a Ctrl-C that its child also got from the terminal, so one press can come twice. */
const ECHO_MS = 1000;

export function exitCodeOf(signal: Signal): number {
  return 128 + constants.signals[signal];
}

/** Only the main thread hears signals. */
export function onSignals(first: (signal: Signal) => void, again: (signal: Signal) => void): void {
  let heard: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      if (heard === undefined) first(signal);
      heard ??= performance.now();
      if (performance.now() - heard > ECHO_MS) again(signal);
    });
  }
}

/** Ends the process as if it had no handler. Unlike `process.exit`, this waits for no thread. */
export function dieOf(signal: Signal): void {
  process.removeAllListeners(signal);
  // Windows can send no SIGHUP.
  process.kill(process.pid, process.platform === 'win32' ? 'SIGTERM' : signal);
}
