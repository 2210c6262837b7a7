// Two worker threads against one thread, beside the most that two cores give: two separate runs.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { computing, race, sized, SIZES } from './turns.js';

/** The first part of a turn is not counted, since workers have run ahead while they waited. */
const TURN = { seconds: 0.7, leadSeconds: 0.2 };

if (!isMainThread) {
  const turn = computing(sized(workerData), TURN);
  parentPort.on('message', async () => parentPort.postMessage(await turn()));
}

function separately(size) {
  const threads = [0, 1].map(() => new Worker(new URL(import.meta.url), { workerData: size }));
  const turn = async () => {
    for (const thread of threads) thread.postMessage('go');
    const [[first], [second]] = await Promise.all(threads.map((thread) => once(thread, 'message')));
    return first + second;
  };
  return Object.assign(turn, { close: () => threads.forEach((thread) => thread.terminate()) });
}

export default async function threads() {
  let met = true;
  for (const size of SIZES) {
    const turns = {
      one: computing(sized(size), TURN),
      two: computing(sized(size), { ...TURN, workers: 2 }),
      'two separate runs': separately(size),
    };
    const ratio = await race(size, turns, 7);
    const share = ratio('two', 'two separate runs');
    console.log(`  two threads give ${share.toFixed(2)} of two separate runs`);
    met &&= ratio('two', 'one') >= 1.6 || share >= 0.9;
  }
  return met;
}
