import type { Command } from 'commander';
import { stopSignal } from '../interrupts.js';
import { queueOption, workersOption } from '../flags/options.js';
import { revealed } from '../flags/passwords.js';
import { log } from '../terminal.js';

export function addWorker(program: Command): void {
  program
    .command('worker')
    .description("run sweeps' trials from a Redis queue")
    .addOption(queueOption('the Redis to serve').makeOptionMandatory())
    .addOption(workersOption())
    .action(async ({ queue, workers }: { queue: string; workers?: number }) => {
      const { serveQueue } = await import('../../study/queue/worker.js');
      await serveQueue(revealed(queue), { workers, signal: stopSignal(), log });
    });
}
