// A command's line to the main thread, which supervisor.ts describes.
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import type { Unfinished } from '../files/unfinished.js';
import type { Signal } from './process-signals.js';

export interface Supervision {
  readonly supervised: true;
  /** Standard error is one. */
  readonly terminal: boolean;
}

export type Report =
  | { log: string }
  | { print: string; verdict: typeof process.exitCode }
  | { unfinished: Unfinished }
  | { stoppable: true }
  | { pulse: 'turn' | 'last' }
  | { exitCode: number };

export type Order = Signal | 'printed';

/** The global function by which the main thread ends a command in the middle of its work. */
export const CUT_SHORT = 'xlchanCutShort';

class Supervisor {
  private readonly printing: (() => void)[] = [];
  private stop: ((signal: Signal) => void) | undefined;

  constructor(
    private readonly port: MessagePort,
    readonly terminal: boolean,
  ) {
    port.on('message', (order: Order) => {
      if (order !== 'printed') return this.stop?.(order);
      this.printing.shift()!();
      if (this.printing.length === 0) port.unref();
    });
    port.unref();
  }

  tell(report: Report): void {
    this.port.postMessage(report);
  }

  /** Waits until standard output has taken it. */
  print(text: string): Promise<void> {
    this.port.ref();
    this.tell({ print: text, verdict: process.exitCode });
    return new Promise((resolve) => this.printing.push(resolve));
  }

  /** Until this is called, a signal ends the thread at once. */
  onSignal(
    stop: (signal: Signal) => void,
    cutShort: (signal: Signal, waitedMs: number) => void,
  ): void {
    this.stop = stop;
    Object.assign(globalThis, { [CUT_SHORT]: cutShort });
    this.tell({ stoppable: true });
  }
}

const supervision = workerData as Partial<Supervision> | null | undefined;

/** Undefined on the main thread. */
export const supervisor = supervision?.supervised
  ? new Supervisor(parentPort!, supervision.terminal === true)
  : undefined;
