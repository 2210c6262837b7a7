// For node --import: the built queue, with its times cut so that tests need not wait.
import { TIMING } from '../../dist/src/study/queue/timing.js';

Object.assign(TIMING, { beat: 100, grace: 600, lease: 1000, life: 1500 });
Object.assign(TIMING, JSON.parse(process.env.QUEUE_TIMING ?? '{}'));
