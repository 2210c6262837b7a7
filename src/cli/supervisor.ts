// Node hears a signal only when the main thread is idle, and one frame can take minutes. So a command
// runs on a thread of its own, and the main thread holds the signals, the terminal and the list of
// its unfinished files. supervised.ts is the other end.
import { rmSync } from 'node:fs';
import { Worker } from 'node:worker_threads';
import type { Unfinished } from '../files/unfinished.js';
import {
  BLOCKED_MS,
  dieOf,
  exitCodeOf,
  LAST_MS,
  onSignals,
  type Signal,
} from './process-signals.js';
import { CUT_SHORT, type Order, type Report, type Supervision } from './supervised.js';

const RETRY_MS = 50;

/** Runs `script` with this process's arguments, and takes its exit code. */
export function supervise(script: URL, report: (error: unknown) => number): void {
  const supervision: Supervision = { supervised: true, terminal: process.stderr.isTTY };
  const thread = new Worker(script, { argv: process.argv.slice(2), workerData: supervision });
  // Each of the repeated terminations adds a listener.
  thread.setMaxListeners(0);
  const order = (message: Order): void => thread.postMessage(message);
  let unfinished: Unfinished = { temporaries: [], recording: false };
  let [stoppable, running] = [false, true];
  /** When the thread's event loop last had a turn, since the signal. */
  let pulse = 0;
  let ending: (() => void) | undefined;

  const tidy = (): void => {
    for (const path of unfinished.temporaries) {
      try {
        rmSync(path, { force: true });
      } catch (error) {
        report(error);
      }
    }
  };
  /** The exit code so far holds if the reader has gone. */
  const print = (text: string, verdict: typeof process.exitCode): void => {
    process.exitCode = verdict;
    process.stdout.write(text, () => order('printed'));
  };
  const endWith = (end: () => void): void => {
    ending = end;
    if (running) void thread.terminate();
    else end();
  };
  const giveUp = (signal: Signal): void => {
    if (!running) process.exit();
    tidy();
    dieOf(signal);
  };

  thread.on('message', (message: Report) => {
    if ('log' in message) process.stderr.write(message.log);
    else if ('print' in message) print(message.print, message.verdict);
    else if ('unfinished' in message) ({ unfinished } = message);
    else if ('exitCode' in message) endWith(() => (process.exitCode = message.exitCode));
    else if ('pulse' in message) pulse = message.pulse === 'last' ? Infinity : performance.now();
    else stoppable = true;
  });
  thread.on('error', report);
  thread.on('exit', (code) => {
    running = false;
    tidy();
    process.exitCode = code;
    ending?.();
  });
  // The main thread can end first, as when its output is closed.
  process.on('exit', () => running && tidy());

  onSignals(
    (signal) => {
      const heard = performance.now();
      pulse = heard;
      let evaluator: ReturnType<typeof evaluatorFor> | undefined;
      if (stoppable) order(signal);
      else endWith(() => dieOf(signal));
      setInterval(() => {
        const waited = performance.now() - heard;
        // The inspector swallows a termination that comes while it runs code.
        if (ending) void thread.terminate();
        else if (running && performance.now() - pulse > BLOCKED_MS) {
          // Node can crash if a thread ends while the inspector attaches, so only a blocked one gets it.
          (evaluator ??= evaluatorFor(script)).then(
            (evaluate) => evaluate(`${CUT_SHORT}('${signal}', ${waited})`),
            // A build of Node may lack the inspector.
            () => undefined,
          );
        }
        // A recording's last frames are worth the wait for a slow disk.
        if (waited > LAST_MS && !(running && unfinished.recording)) giveUp(signal);
      }, RETRY_MS).unref();
    },
    (signal) => {
      endWith(() => process.exit(exitCodeOf(signal)));
      setTimeout(giveUp, 4 * RETRY_MS, signal).unref();
    },
  );
}

/** The inspector can run code on a thread that is busy, even inside a kernel. It opens no port. */
async function evaluatorFor(script: URL): Promise<(expression: string) => void> {
  const session = new (await import('node:inspector')).Session();
  session.connect();
  return new Promise((resolve) => {
    session.on('NodeWorker.attachedToWorker', ({ params: { sessionId, workerInfo } }) => {
      if (workerInfo.url !== script.href) return;
      resolve((expression) => {
        const call = { id: 1, method: 'Runtime.evaluate', params: { expression } };
        session.post('NodeWorker.sendMessageToWorker', {
          sessionId,
          message: JSON.stringify(call),
        });
      });
    });
    session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
  });
}
