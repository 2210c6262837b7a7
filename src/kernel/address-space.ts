// WebAssembly under a limit on address space, such as `ulimit -v` sets. V8 reserves up to 10 GiB
// around each memory, however little of it is used, and a job has several on each thread.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { runInNewContext } from 'node:vm';
import { messageOf } from '../errors.js';

/** With this flag of Node, a memory has no guard regions. */
export const NO_GUARDS = '--disable-wasm-trap-handler';
/** It then still reserves the most that it may grow to, which this flag lowers. */
export const MOST_PAGES = '--wasm-max-mem-pages';
/** With this flag, `makeRoom` can do its work. */
export const COLLECTION = '--expose-gc';

const GIB = 2 ** 30;
const PAGE_BYTES = 2 ** 16;
/** V8 itself reserves no more than this for all memories together. */
const AMPLE_BYTES = 1024 * GIB;
/** A thread's part of the limit has this many shares: for its memories, its heap and its code. */
const SHARES = 8;

/** NaN where the system does not tell. */
function ownFigure(file: string, line: RegExp): number {
  if (process.platform !== 'linux') return NaN;
  try {
    return Number(line.exec(readFileSync(`/proc/self/${file}`, 'utf8'))?.[1]);
  } catch {
    return NaN;
  }
}

let limitBytes: number | undefined;

/** In bytes. Undefined if there is none that matters. */
export function addressSpaceLimit(): number | undefined {
  limitBytes ??= ownFigure('limits', /^Max address space +(\d+)/m);
  return limitBytes < AMPLE_BYTES ? limitBytes : undefined;
}

/**
 * Frees this thread's unused memories if room is short. V8 would wait until there is none at all,
 * and end the process if another thread's heap had to grow just then.
 */
export function makeRoom(): void {
  const limit = addressSpaceLimit();
  if (limit === undefined || !(1024 * ownFigure('status', /^VmSize:\s+(\d+)/m) > limit / 2)) return;
  // Only a context that is made after the flag was set has the function.
  const collect = runInNewContext('globalThis.gc') as (() => void) | undefined;
  collect?.();
  // The second waits until the first has freed what it found.
  collect?.();
}

/** How many threads fit beside the main one. V8 ends the process if one does not. */
export function mostThreads(): number {
  return Math.max(2, Math.floor((addressSpaceLimit() ?? Infinity) / (2 * GIB)));
}

/** The flag that leaves room for so many threads beside the main one. */
export function pagesFlag(limit: number, threads = 1): string {
  const bytes = Math.min(4 * GIB, limit / (SHARES * (threads + 1)));
  return `${MOST_PAGES}=${Math.floor(bytes / PAGE_BYTES)}`;
}

export function describeLimit(limit: number): string {
  return `the address space is limited to ${Number((limit / GIB).toPrecision(3))} GiB (ulimit -v)`;
}

/** An error with the cure, if `cause` is a memory's failure to start under a limit. */
export function explainReservation(cause: unknown): Error | undefined {
  if (!/WebAssembly.*(out of memory|allocate)/i.test(messageOf(cause))) return undefined;
  const limit = addressSpaceLimit();
  if (limit === undefined) return undefined;
  return new Error(
    `WebAssembly cannot reserve its memory, because ${describeLimit(limit)}; raise the limit, or start node with ${NO_GUARDS} ${COLLECTION} ${pagesFlag(limit, Math.min(mostThreads(), availableParallelism()))}`,
    { cause },
  );
}

declare const WebAssembly: { Memory: new (size: { initial: number }) => object };

/** Fails if there is no room for one more memory. */
export function checkReservation(): void {
  try {
    if (addressSpaceLimit() !== undefined) new WebAssembly.Memory({ initial: 1 });
  } catch (error) {
    throw explainReservation(error) ?? error;
  }
}
