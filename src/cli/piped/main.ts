// The engine of the Python package. It runs one job after another, until its input ends.
import { nameArgumentsFor } from '../../argument-names.js';
import { InputError, messageOf } from '../../errors.js';
import { setUpNode } from '../node-setup.js';
import { redirectLog } from '../terminal.js';
import type { Jobs } from './messages.js';
import { receive, send } from './pipe.js';

/** Only the one that is asked for is loaded, so that it starts quickly. */
const JOBS = {
  generate: () => import('./generate.js'),
  propagate: () => import('./propagate.js'),
  serve: () => import('./serve.js'),
  'read-trace': () => import('./read-trace.js'),
  covariance: () => import('./covariance.js'),
  'ber-curve': () => import('./ber-curve.js'),
  'impulse-responses': () => import('./impulse-responses.js'),
} satisfies { [Name in keyof Jobs]: () => Promise<{ run(job: Jobs[Name]): unknown }> };

function fail(error: unknown): never {
  if (process.env.XLCHAN_DEBUG) console.error(error);
  send({ error: messageOf(error), input: error instanceof InputError });
  process.exit(1);
}

async function runJobs(): Promise<never> {
  await setUpNode();
  for (;;) {
    const [job] = receive<'job'>();
    const { run } = await JOBS[job.job]();
    await run(job as never);
  }
}

process.on('uncaughtException', fail);
nameArgumentsFor('python');
redirectLog((line) => send({ log: line }));
runJobs().catch(fail);
