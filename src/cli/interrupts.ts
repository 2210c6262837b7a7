// How a command meets a request to end the process. Node hears one only between turns of its event
// loop, so a command makes costly frames on other threads.
import { Interrupted, report } from './report.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** A command that has not ended this long after the signal is ended. */
const GRACE_MS = 1400;
/** npm passes on a Ctrl-C that its child also got from the terminal, so one press can come twice. */
const ECHO_MS = 1000;

export interface StopOptions {
  /** Ends the message "stopped by SIGINT". Without it, a signal is the command's normal end. */
  readonly outcome?: () => string;
  /** A recording's last frames are worth the wait for a slow disk. */
  readonly recording?: boolean;
}

/** Aborts on the first request, with `Interrupted` as its reason. A second request ends the process. */
export function stopSignal({ outcome, recording }: StopOptions = {}): AbortSignal {
  const controller = new AbortController();
  let heard: number | undefined;
  for (const signal of SIGNALS) {
    process.on(signal, () => {
      const reason = new Interrupted(signal, outcome?.() ?? '');
      if (heard !== undefined && performance.now() - heard > ECHO_MS) process.exit(reason.exitCode);
      heard ??= performance.now();
      if (!recording)
        setTimeout(() => process.exit(outcome ? report(reason) : 0), GRACE_MS).unref();
      controller.abort(reason);
    });
  }
  return controller.signal;
}
