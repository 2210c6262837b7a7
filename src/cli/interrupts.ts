// How a command meets a request to end the process.
import { isMidStep, openRecordings } from '../files/unfinished.js';
import { Interrupted, report } from './report.js';
import { BLOCKED_MS, exitCodeOf, GRACE_MS, onSignals, type Signal } from './process-signals.js';
import { supervisor } from './supervised.js';

const PULSE_MS = 50;

/** On a thread, `process.exit` stops the event loop, but the frame that was interrupted would go on. */
function exit(exitCode: number): void {
  supervisor?.tell({ exitCode });
  process.exit(exitCode);
}

/**
 * Calls `stop` on the first request. A command that does not end soon after is cut short, perhaps in
 * the middle of a frame: its recordings are ended, and it fails with `interruption`, if it has one.
 */
export function onStop(
  stop: (signal: Signal) => void,
  interruption?: (signal: Signal) => Interrupted,
  graceMs = GRACE_MS,
): void {
  let lastTurn = -Infinity;
  let cutting = false;
  const hear = (signal: Signal): void => {
    lastTurn = performance.now();
    const heard = lastTurn;
    setInterval(() => {
      lastTurn = performance.now();
      supervisor?.tell({ pulse: 'turn' });
      cutShort(signal, lastTurn - heard);
    }, PULSE_MS).unref();
    process.on('exit', () => supervisor?.tell({ pulse: 'last' }));
    stop(signal);
  };
  const cutShort = (signal: Signal, waitedMs: number): void => {
    if (cutting || isMidStep()) return;
    const recordings = openRecordings();
    const blocked = performance.now() - lastTurn > BLOCKED_MS;
    if (!blocked && (waitedMs < graceMs || recordings.some(({ behind }) => behind))) return;
    cutting = true;
    try {
      for (const recording of recordings) recording.salvage();
      // A server still bids its clients farewell.
      if (lastTurn === -Infinity) stop(signal);
      exit(interruption ? report(interruption(signal)) : 0);
    } catch (error) {
      exit(report(error));
    }
  };
  if (supervisor) return supervisor.onSignal(hear, cutShort);
  onSignals(hear, (signal) => process.exit(exitCodeOf(signal)));
}

/**
 * Aborts, with `Interrupted` as its reason, on a request to end the process. Without an `outcome`,
 * that is the command's normal end.
 */
export function stopSignal(outcome?: string): AbortSignal {
  const controller = new AbortController();
  const interruption = (signal: Signal): Interrupted =>
    new Interrupted(signal, `stopped by ${signal}${outcome ?? ''}`);
  onStop(
    (signal) => controller.abort(interruption(signal)),
    outcome === undefined ? undefined : interruption,
  );
  return controller.signal;
}
