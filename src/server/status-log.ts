import { describeWait, type Status } from '../wire/status.js';

/** Turns the periodic status into log lines: falling behind, catching up, and waiting. */
export function statusLogger(log: (line: string) => void): (status: Status) => void {
  let previous: Status | undefined;
  let lastWait: string | undefined;
  return (status) => {
    if (status.behind && !previous?.behind) {
      const rate = Math.round(status.framesPerSecond);
      log(
        `falling behind the clock: ${status.lagSeconds.toFixed(2)} s late at ${rate} frames/s; no frame is skipped`,
      );
    }
    if (!status.behind && previous?.behind) log('on time again');
    if (status.ended && !previous?.ended) log('the last frame has been served');
    const stalled =
      !status.paused && !status.ended && (previous ?? status).nextIndex === status.nextIndex;
    const wait = stalled ? describeWait(status) : undefined;
    if (wait && wait !== lastWait) log(`${wait} before frame ${status.nextIndex}`);
    lastWait = wait;
    previous = status;
  };
}
