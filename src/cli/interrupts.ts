import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export type Signal = (typeof SIGNALS)[number];

/** The user stopped a job before its end. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: Signal, message: string) {
    super(message);
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** npm passes on a Ctrl-C that its child also got from the terminal, so one press can come twice. */
const ECHO_MS = 1000;

/** Calls `stop` on the first request to end the process. A later one ends it at once. */
export function onStop(stop: (signal: Signal) => void): void {
  let first: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      if (first === undefined) stop(signal);
      first ??= performance.now();
      if (performance.now() - first > ECHO_MS) process.exit(128 + constants.signals[signal]);
    });
  }
}

/** Aborts, with `Interrupted` as its reason, on a request to end the process. */
export function stopSignal(outcome: string): AbortSignal {
  const controller = new AbortController();
  onStop((signal) => controller.abort(new Interrupted(signal, `stopped by ${signal}${outcome}`)));
  return controller.signal;
}
