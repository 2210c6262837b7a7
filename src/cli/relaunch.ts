// Runs this program again with one more flag for Node, and stands in for it towards the caller.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { constants } from 'node:os';

const PASSED_ON = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Runs ahead of the program. A stand-in that is killed can pass nothing on, so the child looks for it,
 * and does so on a thread, since its own may be busy or wait for a pipe.
 */
function watchdog(): string {
  const watch = `setInterval(() => process.ppid === ${process.pid} || process.kill(process.pid, 'SIGKILL'), 100)`;
  const resourceLimits = { codeRangeSizeMb: 16 };
  const options = { eval: true, resourceLimits, execArgv: [], stdout: true, stderr: true };
  const source = `import { isMainThread, Worker } from 'node:worker_threads';
    if (isMainThread) new Worker(${JSON.stringify(watch)}, ${JSON.stringify(options)}).unref();`;
  return `--import=data:text/javascript,${encodeURIComponent(source)}`;
}

/** The standard streams, and the descriptors that the arguments name, as after a shell's `<(…)`. */
function descriptors(): (number | 'ignore')[] {
  const named = [...process.argv.join(' ').matchAll(/\/(?:dev|proc\/self)\/fd\/(\d{1,3})\b/g)];
  const kept = [0, 1, 2, ...named.map(([, number]) => Number(number))].filter((number) =>
    existsSync(`/proc/self/fd/${number}`),
  );
  return Array.from({ length: Math.max(...kept) + 1 }, (_, n) => (kept.includes(n) ? n : 'ignore'));
}

export function relaunch(flag: string): Promise<never> {
  const args = [flag, watchdog(), ...process.execArgv, ...process.argv.slice(1)];
  for (const signal of PASSED_ON) process.on(signal, () => child.kill(signal));
  const child = spawn(process.execPath, args, { stdio: descriptors() });
  child.on('exit', (code, signal) => {
    if (signal) {
      process.removeAllListeners(signal);
      process.kill(process.pid, signal);
    }
    process.exit(code ?? 128 + constants.signals[signal!]);
  });
  return new Promise((_, reject) => child.on('error', reject));
}
