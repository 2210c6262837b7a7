// The command from its modules, with the queue's times cut so that tests need not wait.
import { runProgram } from '../../dist/src/cli/program.js';
import { TIMING } from '../../dist/src/study/queue/timing.js';

Object.assign(TIMING, { beat: 100, grace: 600, lock: 1000, life: 1500 });
Object.assign(TIMING, JSON.parse(process.env.QUEUE_TIMING ?? '{}'));
await runProgram();
