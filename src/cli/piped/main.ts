// The engine of the Python package. It runs one job after another, until its input ends.
import { nameArgumentsFor } from '../../argument-names.js';
import { InputError, messageOf } from '../../errors.js';
import { checkNode } from '../node-version.js';
import { redirectLog } from '../terminal.js';
import { receive, send } from './pipe.js';

/** Only the one that is asked for is loaded, so that it starts quickly. */
const JOBS = {
  generate: async () => (await import('./generate.js')).generate,
  propagate: async () => (await import('./propagate.js')).propagate,
  serve: async () => (await import('./serve.js')).serve,
  covariance: async () => (await import('./covariance.js')).covariance,
  'ber-curve': async () => (await import('./ber-curve.js')).berCurve,
  'impulse-responses': async () => (await import('./impulse-responses.js')).impulseResponses,
} satisfies Record<string, () => Promise<(job: never) => unknown>>;

function fail(error: unknown): never {
  if (process.env.XLCHAN_DEBUG) console.error(error);
  send({ error: messageOf(error), input: error instanceof InputError });
  process.exit(1);
}

async function runJobs(): Promise<never> {
  checkNode();
  for (;;) {
    const [job] = receive<{ job: keyof typeof JOBS }>();
    const run = await JOBS[job.job]();
    await run(job as never);
  }
}

process.on('uncaughtException', fail);
nameArgumentsFor('python');
redirectLog((line) => send({ log: line }));
runJobs().catch(fail);
