// A lock-step server for one Python program, which lasts as long as that program holds the pipe.
import { serveSource } from '../../server/server.js';
import { liveSource } from '../../stream/live-source.js';
import { scenarioFrom } from '../flags/options.js';
import type { Jobs } from './messages.js';
import { send } from './pipe.js';

export async function run(job: Jobs['serve']): Promise<void> {
  const { from, token } = job;
  const source = liveSource(scenarioFrom(job.scenario, job), job, true);
  const server = await serveSource(source, { port: 0, pace: 'lockstep', from, token });
  send({ url: server.url });
  process.stdin.on('close', () => process.exit(0)).resume();
  await server.closed;
}
